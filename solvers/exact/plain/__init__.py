"""The plain exact solvers `sat` and `cpsat`, which serve as baselines and check `exact`."""
