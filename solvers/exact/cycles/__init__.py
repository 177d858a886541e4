"""Deciding whether a graph has a Hamiltonian cycle. Start at `search.py`.

The search works on a `residual` graph, which `reduction` shrinks by `counting` and by
`elimination`, and which `splitting` takes apart. A SAT solver looks for its `covers` by cycles. If
that finds none for long, the graph may be made of `gadgets`.

When there is no cycle and a proof is wanted, `refutation` writes one, with the help of `hints`.
"""
