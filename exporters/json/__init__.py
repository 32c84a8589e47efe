"""The whole result, for programs and for converting again without recognising again."""

from exporters.json.document import json_bytes, json_schema, parse_json

__all__ = ["json_bytes", "json_schema", "parse_json"]
