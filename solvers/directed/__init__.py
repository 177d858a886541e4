"""The stages of `paluch54`, and the lower bounds for digraphs. docs/directed.md has the proofs."""
