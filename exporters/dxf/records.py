"""Entities as ready-made text within an ezdxf document.

ezdxf checks each attribute of each entity on its way in and out, which takes ten times as long as
spelling it. So it writes the header, the tables and the blocks, and is handed the entities as text.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf.const import DXF12
from ezdxf.lldxf.tagwriter import AbstractTagWriter

Tag = tuple[int, str | float]  # a group code and its value
Tags = Iterable[Tag]

KIND, HANDLE, SUBCLASS, GROUP, OWNER = 0, 5, 100, 102, 330
_CODES = [f"{code:3}\n" for code in range(1072)]


class Link(NamedTuple):
    """A handle that is given out ahead of its entity, and those of the entities that follow it."""

    handle: str
    reactors: list[str]


class Records(DXFGraphic):
    """All the entities of the model space or of one block."""

    def __init__(self, space: BaseLayout) -> None:
        super().__init__()
        self._texts: list[str] = []
        self._next_handle = space.entitydb.next_handle
        self._unknown_codes = (SUBCLASS, OWNER) if space.dxfversion == DXF12 else ()
        self._head = (OWNER, space.block_record_handle), (SUBCLASS, "AcDbEntity")
        space.add_entity(self)

    def link(self) -> Link:
        return Link(self._next_handle(), [])

    def add(self, kind: str, pen: Tags, body: Tags, link: Link | None = None) -> None:
        name: list[Tag] = [(KIND, kind), (HANDLE, link.handle if link else self._next_handle())]
        if link and link.reactors:
            reactors = ((OWNER, handle) for handle in link.reactors)
            name += (GROUP, "{ACAD_REACTORS"), *reactors, (GROUP, "}")
        tags = *name, *self._head, *pen, *body
        lines = [
            f"{_CODES[code]}{value}\n" for code, value in tags if code not in self._unknown_codes
        ]
        self._texts.append("".join(lines))

    def export_dxf(self, tagwriter: AbstractTagWriter) -> None:
        tagwriter.write_str("".join(self._texts))
