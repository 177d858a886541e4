"""The `tsp12` command. Each module here defines one subcommand, named `command`.

A subcommand imports what it needs inside its function, so that `--help` is instant.
"""

import atexit
import gc
import logging
import os
import pkgutil
import sys
from importlib import import_module

import click

from tsp12.errors import CheckError, InputError, unknown


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [each.name for each in pkgutil.iter_modules(__path__) if each.name[0] != "_"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            listed = [name for name in self.list_commands(ctx) if not _load(name).hidden]
            raise click.UsageError(unknown("command", cmd_name, listed))
        return _load(cmd_name)


def _load(name: str) -> click.Command:
    command: click.Command = import_module(f"{__name__}.{name}").command
    return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tsp12", prog_name="tsp12")
def cli() -> None:
    """Solve and benchmark (1,2)-TSP: tours in which each distance is 1 or 2.

    \b
    Example:
      tsp12 generate gnp --set n=1000 --set degree=3 -o g.json
      tsp12 solve g.json --solver amp76 --solver exact
    """


def main(arguments: list[str] | None = None) -> int:
    """Exit status: 0 done, 1 a check failed, 2 bad input or usage."""
    logging.basicConfig(format="tsp12: %(message)s")
    log = logging.getLogger("tsp12")
    level = log.level
    log.setLevel(logging.INFO)  # A command also says how it read each file.
    # Collections at import and at exit walk all of numba's objects: a third of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        return int(cli.main(arguments, prog_name="tsp12", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.ClickException as error:
        return _fail(error.format_message(), 2)
    except InputError as error:
        return _fail(str(error), 2)
    except CheckError as error:
        return _fail(str(error), 1)
    except click.Abort:
        return _fail("interrupted", 130)
    except MemoryError:
        return _fail("out of memory", 1)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", 2)
    finally:
        log.setLevel(level)


def _fail(message: str, status: int) -> int:
    print(f"tsp12: error: {' '.join(message.splitlines())}", file=sys.stderr)
    return status
