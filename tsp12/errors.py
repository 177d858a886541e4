"""The two ways in which tsp12 refuses. Each message is one line that names cause and place."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A file, option or argument is unusable. The command line exits with status 2."""


class CheckError(Exception):
    """A tour, bound, guarantee or certificate is wrong. The command line exits with status 1."""


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that `name` is no known `kind`, and give the near miss or else the choices."""
    choices = list(known)
    if near := get_close_matches(str(name), choices, n=1):
        return f"unknown {kind} {name!r}; did you mean {near[0]!r}?"
    return f"unknown {kind} {name!r}; choose from: {', '.join(choices) or '(there are none)'}"


@contextmanager
def place(where: str) -> Iterator[None]:
    """Say where in the config an InputError arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
