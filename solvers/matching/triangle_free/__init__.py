"""A largest 2-matching without triangles, in O(n^4) time. docs/triangle-free.md has the proof.

`prover` is the way in. It tries `exchanges`, `reductions` and `guesses`, which are quick and nearly
always enough, and then the algorithm itself, which starts in `rounds`.

A *solution* is a set of edges with at most two at each vertex, and is *clean* if it has no
triangle. M is the clean solution so far, and has k edges. N is a solution of k + 1 edges, which may
have triangles. A vertex is *bare* if it has no edge, and *has room* if it has at most one.
"""
