"""The file around the entities: version, units, layers, the opening view and stable bytes."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
from ezdxf import zoom
from ezdxf.document import Drawing as Document
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from exporters.dxf.blocks import insert_block
from exporters.dxf.entities import (
    LAYER,
    LINE_TYPE,
    LINE_TYPE_SCALE,
    TEXT_STYLE,
    WEIGHT,
    EntityWriter,
    Pen,
)
from exporters.dxf.line_types import LineTypes
from exporters.dxf.records import Records
from exporters.model.drawing import Drawing, Entity
from exporters.options import WriteOptions
from exporters.spelling import one_line
from exporters.typeface import FONT_FILE

UNITS = {"mm": (4, 1.0), "in": (1, 1 / 25.4)}  # $INSUNITS, and units to a millimetre
FLATTENING_MM = 0.01  # on paper, for the curves that R12 lacks
VIEW_MARGIN = 1.05
BLACK_OR_WHITE = 7  # whichever the background is not
LAYER_COLOURS = {"TEXT": 5, "LETTERING": 1}  # blue for what was read, red for what was not

_ezdxf_options = threading.Lock()


def dxf_bytes(drawing: Drawing, options: WriteOptions) -> bytes:
    units, per_mm = UNITS[drawing.units]
    with _fixed_dates_and_guids():
        document = Document.new("R12" if options.r12 else "R2010")
        if not options.r12:
            document.units = units
            document.header["$MEASUREMENT"] = int(drawing.units == "mm")
            document.header["$LWDISPLAY"] = 1
        document.styles.add(TEXT_STYLE, font=FONT_FILE)
        line_types = LineTypes(document, per_mm * drawing.scale)
        spaces: dict[str, BaseLayout] = {"": document.modelspace()}
        for number, symbol in enumerate(drawing.circuit.symbols if drawing.circuit else (), 1):
            spaces[symbol.name] = insert_block(document, symbol, number, per_mm, drawing.scale)
        writers = {
            name: EntityWriter(Records(space), per_mm, FLATTENING_MM * drawing.scale, options)
            for name, space in spaces.items()
        }
        pens: dict[object, Pen] = {}
        for entity in drawing.entities:
            look = entity.layer, entity.width, entity.dashes
            if look not in pens:
                pens[look] = _pen(entity, document, line_types, options)
            writers[entity.symbol].add(entity.shape, pens[look])
        _show_sheet(document, drawing.size[0] * per_mm, drawing.size[1] * per_mm)
        return _serialise(document)


def _pen(entity: Entity, document: Document, line_types: LineTypes, options: WriteOptions) -> Pen:
    layer = _layer_name(entity.layer, options)
    if layer not in document.layers:
        document.layers.add(layer, color=LAYER_COLOURS.get(layer, BLACK_OR_WHITE))
    pen: Pen = {LAYER: layer}
    if entity.dashes:
        pen[LINE_TYPE], stretch = line_types.match(entity.dashes)
    if entity.width and not options.r12:
        # DXF knows 24 weights, in hundredths of a millimetre.
        wanted = 100 * entity.width
        pen[WEIGHT] = min(VALID_DXF_LINEWEIGHTS, key=lambda weight: abs(weight - wanted))
    if entity.dashes and not options.r12:
        pen[LINE_TYPE_SCALE] = stretch
    return pen


def _layer_name(name: str, options: WriteOptions) -> str:
    if options.r12:
        return re.sub(r"[^A-Z0-9$_-]", "_", name.upper())[:31] or "0"
    return re.sub(r'[<>/\\":;?*|=`,^]', "_", one_line(name)).strip()[:255] or "0"


def _show_sheet(document: Document, width: float, height: float) -> None:
    space = document.modelspace()
    # ezdxf skips a corner that is exactly the origin.
    space.dxf.extmin, space.dxf.extmax = (-1e-9, -1e-9, 0), (width, height, 0)
    space.dxf.limmin, space.dxf.limmax = (0, 0), (width, height)
    zoom.center(space, (width / 2, height / 2), (VIEW_MARGIN * width, VIEW_MARGIN * height))


def _serialise(document: Document) -> bytes:
    for kind in sorted(document.entitydb.dxf_types_in_use()):  # else in the order of a set
        document.classes.add_class(kind)
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


@contextmanager
def _fixed_dates_and_guids() -> Iterator[None]:
    """ezdxf offers this only as a global option, under a name that belies it."""
    settings = ezdxf.options  # type: ignore[attr-defined]
    with _ezdxf_options:
        before = settings.write_fixed_meta_data_for_testing
        settings.write_fixed_meta_data_for_testing = True
        try:
            yield
        finally:
            settings.write_fixed_meta_data_for_testing = before
