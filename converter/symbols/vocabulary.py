"""What a detector can say: shared by its training and its running, and stored in its model."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Attribute:
    """A question with a few answers, asked of every symbol of the given kinds."""

    values: tuple[str, ...]
    kinds: tuple[str, ...]


@dataclass(frozen=True)
class Vocabulary:
    """Classes in families, attributes and masks.

    Each family has one heat map, so symbols of different families may share a place.
    """

    families: Mapping[str, tuple[str, ...]]
    attributes: Mapping[str, Attribute]
    masks: tuple[str, ...]

    @property
    def kinds(self) -> tuple[str, ...]:
        return tuple(kind for family in self.families.values() for kind in family)

    def to_json(self) -> str:
        return json.dumps({"version": FORMAT_VERSION, **asdict(self)})

    @classmethod
    def from_json(cls, text: str) -> "Vocabulary":
        stored = json.loads(text)
        if stored["version"] != FORMAT_VERSION:
            raise ValueError(f"vocabulary format {stored['version']} is not {FORMAT_VERSION}")
        return cls(
            {name: tuple(kinds) for name, kinds in stored["families"].items()},
            {
                name: Attribute(tuple(attribute["values"]), tuple(attribute["kinds"]))
                for name, attribute in stored["attributes"].items()
            },
            tuple(stored["masks"]),
        )
