"""What was read on a score's pages before its bars were added up, so that they can be again."""

import json
import zlib
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class PackedPage:
    """Plain JSON data, which waits deflated so that a long book takes little memory."""

    deflated: bytes = field(repr=False)

    @classmethod
    def of(cls, data: Any) -> "PackedPage":
        return cls(zlib.compress(json.dumps(data, separators=(",", ":"), allow_nan=False).encode()))

    @property
    def data(self) -> Any:
        return json.loads(zlib.decompress(self.deflated))


@dataclass(frozen=True, slots=True)
class Readings:
    """Only for handing to `converter.solve`. What a page holds is private, and has a checksum."""

    version: int
    pages: tuple[PackedPage, ...]
    skipped: tuple[str, ...] = ()  # the sentences about whole pages and staves
