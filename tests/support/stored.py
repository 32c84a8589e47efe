"""Hold a released schema against its files, and against the model as it is now."""

from pathlib import Path


def fields_in(schema, data, definitions):
    """Each class and field that the data holds."""
    if "$ref" in schema:
        name = Path(schema["$ref"]).name
        if isinstance(data, dict) and data.get("type", name.lower()) == name.lower():
            for field, value in data.items():
                yield name, field
                yield from fields_in(definitions[name]["properties"][field], value, definitions)
    for choice in schema.get("oneOf", schema.get("anyOf", ())):
        yield from fields_in(choice, data, definitions)
    for item in data if schema.get("items") else ():
        yield from fields_in(schema["items"], item, definitions)


def fields_left_out(schema, results):
    """The classes and fields of the schema that none of these parsed files holds."""
    root, definitions = schema["properties"]["document"], schema["$defs"]
    held = {each for result in results for each in fields_in(root, result["document"], definitions)}
    fields = {(name, field) for name, each in definitions.items() for field in each["properties"]}
    return {each for each in fields - held if each[1] != "type"}


def assert_only_grown(released_schema, schema_now):
    """Each field keeps its place, its default and its choices, and no new field is required."""
    for name, released in released_schema["$defs"].items():
        now, fields = schema_now["$defs"][name], released["properties"]
        assert now["required"] == released["required"], name
        assert list(now["properties"])[: len(fields)] == list(fields), name
        for field, schema in fields.items():
            assert _allows_all_of(now["properties"][field], schema), f"{name}.{field}"


def _allows_all_of(now, released, key=""):
    if isinstance(released, dict):
        return all(k in now and _allows_all_of(now[k], v, k) for k, v in released.items())
    if key in ("enum", "oneOf", "anyOf"):
        return all(any(_allows_all_of(each, choice) for each in now) for choice in released)
    return now == released
