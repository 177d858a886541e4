"""Seeking a cycle in a graph that is made of gadgets. The way in is `assembly.GadgetSearch`.

It asks the `finder` for gadgets, looks for a `symmetry` among them, and fits them together at their
`junctions` by a random `walk`.
"""
