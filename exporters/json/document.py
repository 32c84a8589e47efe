"""The versioned envelope around a drawing or a score."""

import json
from typing import Any

from exporters.errors import InputError
from exporters.json.codec import OneOf, Schema
from exporters.model.checks import check_document
from exporters.model.drawing import Drawing
from exporters.model.score import Score

FORMAT = "unscan"
VERSION = 2
# Version 2 only adds fields, each with a default. Reading gives ids to what has none.
READABLE_VERSIONS = 1, 2
LINE_WIDTH = 400  # a value that fits stays on one line: an entity or a chord, as a rule

_DOCUMENT = OneOf(Drawing, Score)


def json_bytes(document: Drawing | Score) -> bytes:
    envelope = {"format": FORMAT, "version": VERSION, "document": _DOCUMENT.encode(document)}
    # A lone surrogate, from a file name that is not UTF-8, becomes its JSON escape.
    return f"{_laid_out(envelope, '')}\n".encode(errors="backslashreplace")


def parse_json(text: str, name: str) -> Drawing | Score:
    envelope = _parse(text, name)
    if not isinstance(envelope, dict) or envelope.get("format") != FORMAT:
        raise InputError(f"{name} is not a result of unscan. Make one with -o NAME.json.")
    if not isinstance(envelope.get("version"), int | float):
        raise InputError(f'{name} needs a number as its "version". Mend it.')
    if envelope.get("version") not in READABLE_VERSIONS:
        raise InputError(f"{name} is of a later format version. Upgrade unscan to read it.")
    try:
        document: Drawing | Score = _DOCUMENT.decode(envelope.get("document"))
        check_document(document)
    except ValueError as error:
        raise InputError(f"{name}: {error}. Mend it, or convert the scan again.") from error
    return document


def json_schema() -> Schema:
    """The JSON Schema of what `json_bytes` writes."""
    definitions: dict[str, Schema] = {}
    properties = {
        "format": {"const": FORMAT},
        "version": {"const": VERSION},
        "document": _DOCUMENT.schema(definitions),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A result of unscan, version {VERSION}",
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "$defs": dict(sorted(definitions.items())),
    }


def _parse(text: str, name: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno} is not JSON, or is cut short ({error.msg})"
    except RecursionError:
        cause = "is nested more deeply than any result"
    except ValueError as error:
        cause = f"cannot be read ({error})"
    raise InputError(f"{name} {cause}. Mend it, or convert the scan again.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("an object holds the same field twice")
    return fields


def _laid_out(data: Any, indent: str) -> str:
    line = json.dumps(data, ensure_ascii=False, allow_nan=False)
    if len(line) <= LINE_WIDTH or not isinstance(data, dict | list):
        return line
    deeper = indent + " "
    if isinstance(data, dict):
        ends, items = "{}", (f'"{key}": {_laid_out(item, deeper)}' for key, item in data.items())
    else:
        ends, items = "[]", (_laid_out(item, deeper) for item in data)
    return f"{ends[0]}\n{deeper}" + f",\n{deeper}".join(items) + f"\n{indent}{ends[1]}"
