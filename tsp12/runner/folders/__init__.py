"""Working on whole results folders: comparing, merging and packing them."""
