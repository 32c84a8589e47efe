"""Symbols as blocks.

LibreCAD draws no attributes. So a symbol's lettering is plain TEXT inside its block, and the
attributes, which parts lists are extracted from, are hidden.
"""

import re

from ezdxf.document import Drawing as Document
from ezdxf.layouts.blocklayout import BlockLayout
from ezdxf.lldxf.const import ATTRIB_INVISIBLE

from exporters.dxf.lettering import TEXT_STYLE, escaped
from exporters.model.circuit import Symbol

ATTRIBUTE_HEIGHT_MM = 2.5  # on paper
LONGEST_STEM = 24  # R12 allows 31 characters in a name


def insert_block(
    document: Document, symbol: Symbol, number: int, layer: str, per_mm: float, scale: float
) -> BlockLayout:
    """An empty block, inserted at its own base point so that it is drawn in the sheet's places."""
    at = symbol.at[0] * per_mm, symbol.at[1] * per_mm
    name = f"{re.sub('[^A-Z0-9_]', '_', symbol.kind.upper())[:LONGEST_STEM]}_{number}"
    block = document.blocks.new(name, at)
    insert = document.modelspace().add_blockref(name, at, {"layer": layer})
    look = {
        "layer": layer,
        "style": TEXT_STYLE,
        "height": ATTRIBUTE_HEIGHT_MM * scale * per_mm,
        "flags": ATTRIB_INVISIBLE,
    }
    for tag, text in (("DESIGNATOR", symbol.name), ("VALUE", symbol.value), ("KIND", symbol.kind)):
        block.add_attdef(tag, at, dxfattribs=look)
        insert.add_attrib(tag, escaped(text), at, look)
    return block
