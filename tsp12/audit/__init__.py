"""Verifying the runs in a results folder from its own files, with the certificate checker.

Like the checker, it needs only Python's standard library, and shares no code with the solvers or
with the readers that fed them. `tsp12.analysis.audit` goes on from here to the report.
"""
