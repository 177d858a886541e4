from dataclasses import replace

from tsp12.solvers.exact.schedule import ExactOptions, Schedule


def without(*parts, **settings):
    """The schedule with these parts switched off, and these settings changed."""
    options = ExactOptions.parse(dict.fromkeys(parts, False), "exact")
    return replace(Schedule.of(options), **settings)
