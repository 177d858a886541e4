"""Validated settings: a solver's options, a family's parameters, an experiment's config."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from tsp12.errors import InputError, unknown


class Settings(BaseModel):
    """A frozen record that accepts text for its values and refuses keys that it lacks."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, values: Mapping[str, object], where: str, kind: str = "option") -> Self:
        """Validate `values`, or raise an InputError that begins with `where`."""
        for key in values:
            if key not in cls.model_fields:
                raise InputError(f"{where}: {unknown(kind, key, cls.model_fields)}")
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(map(str, first["loc"]))
            cause = first["msg"].removeprefix("Value error, ")
            if first["type"] == "missing":
                cause = f"{kind} {key!r} is required"
            elif first["type"] in ("string_type", "path_type"):
                cause = f"{kind} {key}={first['input']!r}: expected text; put quotes around it"
            elif key:
                cause = f"{kind} {key}={first['input']!r}: {cause[0].lower()}{cause[1:]}"
            raise InputError(f"{where}: {cause}") from None


class Section(Settings):
    """A part of a config."""

    #: The key that a bare name stands for: `amp76` is short for `{solver: amp76}`.
    shorthand: ClassVar[str | None] = None
    #: The keys for which null is a value.
    nullable: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def read(cls, values: Mapping[str, object], where: str) -> Self:
        """Validate `values`, or raise an InputError that gives `where` and the key at fault."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(f"{where}: {_explained(error.errors()[0])}") from None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: object) -> object:
        if cls.shorthand and values is not None and not isinstance(values, dict | list):
            return {cls.shorthand: values}
        if not isinstance(values, dict):
            raise ValueError(f"expected keys ({', '.join(cls.model_fields)}), not {values!r}")
        for key in values:
            if key not in cls.model_fields:
                raise ValueError(unknown("key", key, cls.model_fields))
        # A key whose entries are all commented out is as good as absent.
        return {key: v for key, v in values.items() if v is not None or key in cls.nullable}


def listed(value: object) -> object:
    """One value stands for a list of one."""
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _explained(error: Mapping[str, Any]) -> str:
    # pydantic also lists the member of a union that it tried.
    path = [part for part in error["loc"] if not str(part).endswith("]")]
    if error["type"] == "missing":
        cause = f"key {path.pop()!r} is required"
    elif error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    elif error["type"] == "string_type" and isinstance(error["input"], dict):
        cause = f'expected text, not {error["input"]}; put quotes around a "{{placeholder}}"'
    elif error["type"] == "too_short":
        cause = "the list is empty"
    else:
        cause = f"{error['msg'][0].lower()}{error['msg'][1:]}, not {error['input']!r}"
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
    return f"{key[1:]}: {cause}" if key else cause
