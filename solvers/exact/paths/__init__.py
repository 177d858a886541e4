"""The fewest paths that cover a graph. Start at `branch_and_cut.py`."""
