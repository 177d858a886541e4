"""The README and the two scripts that `tsp12 pack` puts in an artifact."""
