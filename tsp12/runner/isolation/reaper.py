"""The worker's parent, which sees to it that nothing of a run outlives the run.

A worker stuck in native code cannot clean up, and nor can a supervisor hit by kill -9. The reaper
only waits: for the worker to die, or for its own standard input to close, as it does when the
supervisor asks or dies. Then it kills all below it, removes the temporary folder, and prints how
the worker ended.
"""

import os
import shutil
import signal
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from tsp12.pool import die_with_parent
from tsp12.runner import processes


def main(channel: int, spool: int) -> None:
    processes.adopt_orphans()
    scratch = Path(tempfile.mkdtemp(prefix="tsp12-")).resolve()
    worker = os.fork()
    if worker == 0:
        _become_worker(channel, spool, scratch)
        return
    os.close(channel)
    # A scheduler sends this to every process of a job, and the reaper must be the last to go.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_kill_when_input_closes, args=[worker], daemon=True).start()
    _, status = os.waitpid(worker, 0)
    with suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    processes.kill_descendants()
    shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        os.write(1, b"%d" % os.waitstatus_to_exitcode(status))


def _kill_when_input_closes(worker: int) -> None:
    os.read(0, 1)
    with suppress(OSError):
        os.kill(worker, signal.SIGKILL)


def _become_worker(channel: int, spool: int, scratch: Path) -> None:
    os.setpgid(0, 0)
    die_with_parent()
    processes.adopt_orphans()
    os.set_inheritable(channel, False)
    terminal = os.fdopen(os.dup(2), "w")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(spool, 1)
    os.dup2(spool, 2)
    os.close(spool)

    from tsp12.runner.isolation.worker import serve

    serve(channel, scratch, terminal)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
