"""Reading YAML as people save and type it, with one-line errors that give the line."""

import json
import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import yaml

from tsp12.errors import InputError
from tsp12.files import PathLike, read_bytes
from tsp12.formats.parsing.text import decode


@dataclass(frozen=True)
class Scalar:
    """What YAML takes for a number or a truth value. Only its key can tell if 1.10 is text."""

    value: int | float | bool
    text: str

    @property
    def is_plain_number(self) -> bool:
        """Whether Python and YAML both write the value as it was typed."""
        return str(self.value) == self.text and not re.search("[a-z]", self.text)

    def __repr__(self) -> str:
        return self.text


class _Dumper(yaml.SafeDumper):
    pass


class _Loader(yaml.SafeLoader):
    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """PyYAML lets the last of two equal keys win in silence."""
        node = super().compose_mapping_node(anchor)
        lines: dict[Hashable, int] = {}
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                problem = "a key must be plain text"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            if key.value in lines:
                problem = f"duplicate key {key.value!r}, first given on line {lines[key.value]}"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            lines[key.value] = key.start_mark.line + 1
            if key.tag != "tag:yaml.org,2002:merge":
                key.tag = "tag:yaml.org,2002:str"
        return node


def _number(loader: _Loader, node: yaml.ScalarNode) -> Scalar | str:
    """Decimal, whatever the leading zeros: YAML 1.1 would read 010 as 8 and 1:30 as 90."""
    text = loader.construct_scalar(node)
    for kind in (int, float):
        try:
            return Scalar(kind(text), text)
        except ValueError:
            continue
    return text


def _truth(loader: _Loader, node: yaml.ScalarNode) -> Scalar | str:
    value = loader.bool_values.get(node.value.lower())
    return node.value if value is None else Scalar(value, node.value)


_Loader.add_constructor("tag:yaml.org,2002:bool", _truth)
_Loader.add_constructor("tag:yaml.org,2002:int", _number)
_Loader.add_constructor("tag:yaml.org,2002:float", _number)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
for _side in (_Loader, _Dumper):
    _side.add_implicit_resolver(
        "tag:yaml.org,2002:float", re.compile(r"\d+\.?\d*[eE][-+]?\d+$"), list("0123456789")
    )


def yaml_text(values: dict[str, Any]) -> str:
    """With quotes round any text that `read_yaml` would take for something else."""
    return yaml.dump(values, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def as_read(values: Mapping[str, Any]) -> dict[str, Any]:
    """Python's values as `read_yaml` would have given them."""
    read: dict[str, Any] = yaml.load(
        yaml_text(json.loads(json.dumps(values, default=str))), _Loader
    )
    return read


def read_override(entry: str) -> dict[str, Any]:
    """From KEY=VALUE. The value is the text as typed, unless it is a list or a mapping."""
    key, equals, text = entry.partition("=")
    if not equals:
        raise InputError(f"--config: expected KEY=VALUE, not {entry!r}")
    text = text.strip("'\"")  # As Snakemake does.
    try:
        value = yaml.load(text, _Loader)
    except (yaml.YAMLError, RecursionError) as error:
        if text.startswith("{"):
            raise InputError(f"--config {key}: {getattr(error, 'problem', error)}") from None
        value = None
    return {key: value if isinstance(value, list | dict) else text or None}


def read_yaml(path: PathLike) -> dict[str, Any]:
    """The mapping that the file holds."""
    text = decode(read_bytes(path), path)
    # YAML forbids these tabs, though they can mean nothing.
    text = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text)
    # Text copied from a web page has no-break spaces in its indents and after its punctuation.
    text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda found: " " * len(found[0]), text)
    try:
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cause = "YAML allows spaces here, not a tab" if "'\\t'" in str(error) else error.problem
        raise InputError(f"{path}{line}: {cause}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}: not YAML: {str(error).splitlines()[0]}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected keys such as 'families' and 'solvers' at the top level")
    return content
