"""The one way from runs to a table or a figure: select the cases, summarise them, lay them out.

A *case* is one solver on one graph, with its seeds reduced to one value. The `requested_` modules
take these steps for what a user asks for, and `exhibits/` takes them for the report's own.
"""
