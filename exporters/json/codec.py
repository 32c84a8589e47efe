"""Encoder, checking decoder and JSON Schema of a model, all derived from its annotations.

Having one source, the three cannot drift apart.
"""

import inspect
import re
from abc import ABC, abstractmethod
from dataclasses import MISSING, fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from exporters.model.checks import MAX_LENGTH
from exporters.model.score_readings import PackedPage

Schema = dict[str, Any]

TAG = "type"  # names the class wherever more than one is allowed


class MismatchError(ValueError):
    """Data that does not fit the model, and the way to it from the root."""

    def __init__(self, problem: str, path: str = "") -> None:
        super().__init__(f"{path.lstrip('.') or 'the document'} {problem}")
        self.problem, self.path = problem, path


class Codec(ABC):
    @abstractmethod
    def encode(self, value: Any) -> Any: ...

    @abstractmethod
    def decode(self, data: Any) -> Any: ...

    @abstractmethod
    def schema(self, definitions: dict[str, Schema]) -> Schema: ...

    def decode_at(self, step: str, data: Any) -> Any:
        try:
            return self.decode(data)
        except MismatchError as error:
            raise MismatchError(error.problem, step + error.path) from None


@cache
def codec_for(hint: Any) -> Codec:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Literal:
        return _Choice(arguments)
    if origin is tuple:
        return _Sequence(arguments)
    if origin in (Union, UnionType):
        present = [each for each in arguments if each is not NoneType]
        codec = codec_for(present[0]) if len(present) == 1 else OneOf(*present)
        return _Optional(codec) if NoneType in arguments else codec
    if hint is PackedPage:
        return _Packed()
    if is_dataclass(hint):
        return _Record(hint)
    return _Ratio() if hint is Fraction else _Scalar(hint)


class _Scalar(Codec):
    def __init__(self, kind: type) -> None:
        self._kind = kind
        self._name = {bool: "boolean", int: "integer", float: "number", str: "string"}[kind]

    def encode(self, value: Any) -> Any:
        return self._kind(value)  # numpy's scalars become Python's

    def decode(self, data: Any) -> Any:
        if self._kind in (int, float) and type(data) in (int, float):
            if not abs(data) <= MAX_LENGTH:
                raise MismatchError(f"should be a number no larger than {MAX_LENGTH:g}")
            if self._kind(data) == data:
                return self._kind(data)
        elif type(data) is self._kind:
            return data
        raise MismatchError(f"should be of type {self._name}")

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        return {"type": self._name}


class _Ratio(Codec):
    PATTERN = "^-?[0-9]{1,9}(/[1-9][0-9]{0,8})?$"

    def encode(self, value: Any) -> Any:
        return str(value)

    def decode(self, data: Any) -> Any:
        if not (isinstance(data, str) and re.match(self.PATTERN, data)):
            raise MismatchError('should be a fraction such as "3/2"')
        return Fraction(data)

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        return {"type": "string", "pattern": self.PATTERN}


class _Packed(Codec):
    def encode(self, value: Any) -> Any:
        return value.data

    def decode(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise MismatchError("should be an object")
        try:
            return PackedPage.of(data)
        except ValueError:
            raise MismatchError("should hold finite numbers only") from None

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        return {"type": "object"}


class _Choice(Codec):
    def __init__(self, values: tuple[Any, ...]) -> None:
        self._values = values

    def encode(self, value: Any) -> Any:
        return value

    def decode(self, data: Any) -> Any:
        if data not in self._values:
            raise MismatchError(f"should be one of {', '.join(map(str, self._values))}")
        return data

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        return {"enum": list(self._values)}


class _Optional(Codec):
    def __init__(self, present: Codec) -> None:
        self._present = present

    def encode(self, value: Any) -> Any:
        return None if value is None else self._present.encode(value)

    def decode(self, data: Any) -> Any:
        return None if data is None else self._present.decode(data)

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        return {"anyOf": [self._present.schema(definitions), {"type": "null"}]}


class _Sequence(Codec):
    def __init__(self, hints: tuple[Any, ...]) -> None:
        self._any_length = hints[-1] is Ellipsis
        self._items = [codec_for(hint) for hint in hints if hint is not Ellipsis]

    def encode(self, value: Any) -> Any:
        return [codec.encode(item) for codec, item in self._paired(value)]

    def decode(self, data: Any) -> Any:
        if not isinstance(data, list) or not (self._any_length or len(data) == len(self._items)):
            length = "" if self._any_length else f" of {len(self._items)}"
            raise MismatchError(f"should be a list{length}")
        pairs = enumerate(self._paired(data))
        return tuple(codec.decode_at(f"[{index}]", item) for index, (codec, item) in pairs)

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        items = [codec.schema(definitions) for codec in self._items]
        if self._any_length:
            return {"type": "array", "items": items[0]}
        return {"type": "array", "prefixItems": items, "items": False, "minItems": len(items)}

    def _paired(self, items: Any) -> "zip[tuple[Codec, Any]]":
        return zip(self._items * (len(items) if self._any_length else 1), items, strict=True)


class _Record(Codec):
    """A dataclass as an object. Fields that hold their default are left out."""

    def __init__(self, kind: Any) -> None:
        hints = get_type_hints(kind)
        self._kind = kind
        self._codecs = {field.name: codec_for(hints[field.name]) for field in fields(kind)}
        self._defaults = {field.name: field.default for field in fields(kind)}
        self._required = [name for name, default in self._defaults.items() if default is MISSING]

    def encode(self, value: Any) -> Any:
        held = ((name, getattr(value, name)) for name in self._codecs)
        return {
            name: self._codecs[name].encode(item)
            for name, item in held
            if name in self._required or item != self._defaults[name]
        }

    def decode(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise MismatchError("should be an object")
        if unknown := sorted(data.keys() - self._codecs.keys() - {TAG}):
            raise MismatchError(f"has the unknown field {unknown[0][:40]!r}")
        if missing := [name for name in self._required if name not in data]:
            raise MismatchError(f"lacks the field {missing[0]!r}")
        given = (name for name in self._codecs if name in data)
        return self._kind(**{n: self._codecs[n].decode_at(f".{n}", data[n]) for n in given})

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        name = self._kind.__name__
        if name not in definitions:
            properties = {field: self._field_schema(field, definitions) for field in self._codecs}
            summary = inspect.cleandoc(self._kind.__doc__)
            definitions[name] = {
                "description": name if summary.startswith(f"{name}(") else summary,
                "type": "object",
                "properties": {TAG: {"const": _tag(self._kind)}} | properties,
                "required": self._required,
                "additionalProperties": False,
            }
        return {"$ref": f"#/$defs/{name}"}

    def _field_schema(self, name: str, definitions: dict[str, Schema]) -> Schema:
        codec = self._codecs[name]
        default = {} if name in self._required else {"default": codec.encode(self._defaults[name])}
        return codec.schema(definitions) | default


class OneOf(Codec):
    """One of several dataclasses, told apart by a tag."""

    def __init__(self, *kinds: Any) -> None:
        self._codecs = {_tag(kind): codec_for(kind) for kind in kinds}

    def encode(self, value: Any) -> Any:
        tag = _tag(type(value))
        return {TAG: tag} | self._codecs[tag].encode(value)

    def decode(self, data: Any) -> Any:
        tag = data.get(TAG) if isinstance(data, dict) else None
        if not isinstance(tag, str) or tag not in self._codecs:
            raise MismatchError(f'needs a "{TAG}" out of {", ".join(self._codecs)}')
        return self._codecs[tag].decode(data)

    def schema(self, definitions: dict[str, Schema]) -> Schema:
        choices = [codec.schema(definitions) for codec in self._codecs.values()]
        return {"oneOf": choices, "required": [TAG]}


def _tag(kind: type) -> str:
    return kind.__name__.lower()
