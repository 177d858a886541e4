import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from tests.runner.support import ROOT
from tsp12.runner.planning.schema import schema_text

SHIPPED = ROOT / "workflow" / "experiments"
SCHEMA = (SHIPPED / "config.schema.json").read_text()
CONFIGS = [ROOT / "config.yaml", *SHIPPED.glob("*.yaml"), *ROOT.glob("tests/released/**/*.yaml")]
GOOD = {"families": "gnp", "solvers": ["amp76"]}


def is_valid(config):
    return Draft202012Validator(json.loads(SCHEMA)).is_valid(config)


def test_the_committed_schema_is_the_models():
    assert schema_text() == SCHEMA, "python -m tsp12.runner.planning.schema prints the new one"


@pytest.mark.parametrize("path", sorted(CONFIGS), ids=lambda path: str(path.relative_to(ROOT)))
def test_it_accepts_each_config_of_ours(path):
    assert is_valid(yaml.safe_load(path.read_text()))


@pytest.mark.parametrize(
    "mistake",
    [
        {"solver": "amp76"},
        {"solvers": [{"solver": "amp76", "option": {}}]},
        {"limits": {"seconds": "soon"}},
        {"instance_seeds": 0},
        {"report": {"tables": {"t": {"row": "n"}}}},
    ],
)
def test_it_refuses_a_mistake(mistake):
    assert is_valid(GOOD)
    assert not is_valid(GOOD | mistake)
