"""Drawing one run, stage by stage and beside an optimal tour, for `tsp12 explain`."""
