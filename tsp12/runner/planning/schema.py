"""The config's JSON Schema, for editors. As a script, it prints config.schema.json.

pydantic describes each value as it is after our validators. This adds what they let a user type.
"""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from tsp12.analysis import request
from tsp12.generators.registry import FAMILIES
from tsp12.runner.planning import config
from tsp12.settings import listed
from tsp12.solvers.registry import SOLVERS
from tsp12.suites import SUITES

Schema = dict[str, Any]

#: What an editor offers for a key. Other values may be right too.
_OFFERS = {
    "solver": [*SOLVERS],
    "family": [*FAMILIES],
    "suite": [*SUITES],
    "value": [*request.SOLVER_VALUES, *request.PAIRED_VALUES, *request.GRAPH_VALUES],
    **{
        key: [*request.SOLVER_AXES, *request.INSTANCE_AXES, *request.FEATURES]
        for key in ("rows", "x", "panels")
    },
}


class _AsTyped(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> Schema:
        """Text that looks like a number stays text."""
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def function_before_schema(self, schema: Any) -> Schema:
        result, function = super().function_before_schema(schema), schema["function"]["function"]
        if function is config.counted_seeds:
            return {"anyOf": [{"type": "integer", "minimum": 1}, result]}
        if function is config.split_words:
            return {"anyOf": [result, {"type": "string"}]}
        if function is listed:
            return {"anyOf": [result, result["items"]]}
        if function is request.as_condition:
            return {"anyOf": [*result["anyOf"], result["anyOf"][0]["items"]]}
        return result

    def model_schema(self, schema: Any) -> Schema:
        result = super().model_schema(schema)
        for key in _OFFERS.keys() & result["properties"].keys():
            result["properties"][key]["examples"] = _OFFERS[key]
        if schema["cls"] is config.Config:
            result["required"].remove("name")  # The file's name stands in for it.
        if short := schema["cls"].shorthand:
            return {"anyOf": [{"type": "string", "examples": _OFFERS.get(short, [])}, result]}
        return result


def schema_text() -> str:
    schema = config.Config.model_json_schema(schema_generator=_AsTyped)
    return json.dumps({"$schema": _AsTyped.schema_dialect, **schema}, indent=1) + "\n"


if __name__ == "__main__":
    print(schema_text(), end="")
