"""Maximum matchings, 2-matchings and triangle-free 2-matchings."""
