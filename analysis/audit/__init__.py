"""Verifying a results folder from its own files, with no solver: the runs, then the report."""

from tsp12.analysis.results import runs_file
from tsp12.audit.folder import Audit, check_runs
from tsp12.files import PathLike


def audit(folder: PathLike) -> Audit:
    """Raises InputError if this is no results folder, and never for a wrong figure."""
    path = runs_file(folder)
    found = check_runs(path)
    if not found.faults:
        from tsp12.analysis.audit.report import check_report

        check_report(path, found)
    return found
