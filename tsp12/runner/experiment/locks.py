"""One run of an experiment at a time, by a lock of the system's, which ends with its process.

Snakemake's own lock outlives a kill, and to release it is to delete the locks of every workflow in
the folder. So `tsp12 run` does without it.
"""

import fcntl
import os
from pathlib import Path

from tsp12.errors import CheckError
from tsp12.runner.planning.plan import Plan

STATE = Path(".snakemake", "tsp12")


def hold(plan: Plan) -> bool:
    """Lock the experiment until this process ends. False on a file system without locks."""
    path = STATE / f"{plan.config['name']}.lock"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise CheckError(f"{plan.folder} cannot be locked: another run is at work there") from None
    except OSError:
        return False
    return True
