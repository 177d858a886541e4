"""Checking a config's `report:` against the plan, so that a mistake in it wastes no run."""

from collections import defaultdict

from tsp12.analysis import request
from tsp12.analysis.request import ReportRequest
from tsp12.errors import place
from tsp12.runner.planning.plan import Origin, Variant


def check_report(report: ReportRequest, origins: list[Origin], solvers: list[Variant]) -> None:
    """A solver's counts, and the features that the instances will have, are not yet known."""
    starts = {each.label: "planted" if each.planted else "computed" for each in solvers}
    with place("report"):
        report.check_solvers(starts)
    axes = _axes(origins, solvers) if report.tables or report.figures else {}
    for folder, name, wanted in report.exhibits():
        with place(f"report.{folder}.{name}"):
            report.check_exhibit(wanted, starts, axes)


def _axes(origins: list[Origin], solvers: list[Variant]) -> dict[str, list[object]]:
    """Each axis with the settings that will occur along it, or none where only the runs tell."""
    axes: defaultdict[str, list[object]] = defaultdict(list)
    for origin in origins:
        axes["family"].append(origin.label)
        for name, setting in origin.all_parameters.items():
            axes[request.parameter_axis(name)].append(setting)
    for variant in solvers:
        axes["solver"].append(variant.label)
        axes["algorithm"].append(variant.algorithm)
        for name, setting in variant.all_options.items():
            axes[request.OPTION + name].append(setting)
    features = [request.feature_axis(name, axes) for name in request.FEATURES]
    return {name: [] for name in (*request.SOLVER_AXES, *request.INSTANCE_AXES, *features)} | axes
