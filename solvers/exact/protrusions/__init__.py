"""Protrusion replacement: a part behind a small edge cut gives way to an equivalent smaller one.

Start at `paths.py` or `cycle.py`. Both run the loop in `replacement.py`. It finds protrusions by
their `small_cuts`, works out their `signatures`, and puts in the `representatives` that have the
same. `sampling` handles some protrusions that are too wide for the dynamic programme.
"""
