"""The headline table as plain text, with what its reader must know."""

from tsp12.analysis.exhibits import answers, findings
from tsp12.analysis.exhibits.coverage import instances
from tsp12.analysis.render import text
from tsp12.analysis.request import ReportRequest
from tsp12.analysis.results import runs_file
from tsp12.analysis.runs import Experiment, load
from tsp12.analysis.stored_request import read_request
from tsp12.files import PathLike


def headline_text(folder: PathLike) -> str:
    path = runs_file(folder)
    request = read_request(path.parent)
    return "\n\n".join(_summary(part, request) for part in load(path).parts)


def _summary(experiment: Experiment, request: ReportRequest) -> str:
    sentences = [
        *instances.warnings(experiment),
        *answers.on_limits(experiment.solvers),
        *answers.on_machines(experiment),
        *answers.on_the_baseline(experiment, request),
    ]
    return "\n".join([findings.headline_table(experiment).plain(), *map(text.plain, sentences)])
