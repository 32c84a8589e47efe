"""The file around the entities: version, units, layers, the opening view and stable bytes."""

import io
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import ezdxf
from ezdxf import zoom
from ezdxf.document import Drawing as Document

from exporters.dxf.annotations import AnnotationWriter
from exporters.dxf.blocks import insert_block
from exporters.dxf.entities import EntityWriter
from exporters.dxf.lettering import BEYOND_R12, TextStyles, code_page
from exporters.dxf.paragraphs import set_in_paragraphs
from exporters.dxf.pens import Pens
from exporters.dxf.records import Link, Records
from exporters.dxf.underlay import add_underlay
from exporters.errors import warn_of_losses
from exporters.model.drawing import SYMBOL_LAYER, Drawing, Entity
from exporters.model.shapes import Text
from exporters.options import WriteOptions
from exporters.stacking import UNDERLAY_LAYER, Annotated, is_tint
from exporters.units import UNITS_PER_MM

INSUNITS = {"mm": 4, "in": 1}
FLATTENING_MM = 0.01  # on paper, for the curves that R12 lacks
VIEW_MARGIN = 1.05

_ezdxf_options = threading.Lock()


def dxf_bytes(drawing: Drawing, options: WriteOptions) -> bytes:
    per_mm = UNITS_PER_MM[drawing.units]
    with _fixed_dates_and_guids():
        document = Document.new("R12" if options.r12 else "R2010")
        if options.r12:
            texts = (e.shape.text for e in drawing.entities if isinstance(e.shape, Text))
            document.encoding = code_page(texts)
        else:
            document.units = INSUNITS[drawing.units]
            document.header["$MEASUREMENT"] = int(drawing.units == "mm")
            document.header["$LWDISPLAY"] = 1
        _draw(document, drawing, per_mm, options)
        _show_sheet(document, drawing.size[0] * per_mm, drawing.size[1] * per_mm)
        return _serialise(document, options.r12)


def _draw(document: Document, drawing: Drawing, per_mm: float, options: WriteOptions) -> None:
    """From the back: the scan, tints, symbols, annotations, and all else in its own order."""
    pens, styles = Pens(document, drawing, per_mm, options.r12), TextStyles(document)
    if options.underlay and not options.r12:
        layer = pens.layer(UNDERLAY_LAYER)
        add_underlay(document, options.underlay, options.underlay_name, layer, per_mm)
    sheet, flattening = document.modelspace(), FLATTENING_MM * drawing.scale
    writer = EntityWriter(Records(sheet), per_mm, flattening, options, styles)
    is_plain = options.r12 or not options.polylines
    annotated = [] if is_plain else [Annotated(*each) for each in drawing.annotated]
    native = {each.annotation.id for each in annotated}
    loose = [each for each in drawing.entities if not each.symbol and each.annotation not in native]
    _add_entities(writer, pens, filter(is_tint, loose), is_plain, {})
    for number, (symbol, members) in enumerate(drawing.groups, 1):
        layer = pens.layer(SYMBOL_LAYER)
        block = insert_block(document, symbol, number, layer, per_mm, drawing.scale)
        _add_entities(replace(writer, records=Records(block)), pens, members, is_plain, {})
    writer = replace(writer, records=Records(sheet))
    links: dict[Entity, Link] = {}
    if annotated:
        annotations = AnnotationWriter(document, drawing, writer, pens)
        for each in annotated:
            annotations.add(each)
        links = annotations.links
    _add_entities(writer, pens, (each for each in loose if not is_tint(each)), is_plain, links)


def _add_entities(
    writer: EntityWriter,
    pens: Pens,
    entities: Iterable[Entity],
    is_plain: bool,
    links: dict[Entity, Link],
) -> None:
    notes: dict[object, tuple[Entity, list[Text]]] = {}
    for entity in entities:
        if entity.paragraph and isinstance(entity.shape, Text) and not is_plain:
            note = entity.paragraph, entity.layer, entity.colour
            notes.setdefault(note, (entity, []))[1].append(entity.shape)
        else:
            writer.add(entity.shape, pens.of(entity), links.pop(entity, None) if links else None)
    for first, lines in notes.values():
        for text in set_in_paragraphs(lines):
            writer.add(text, pens.of(first))


def _show_sheet(document: Document, width: float, height: float) -> None:
    space = document.modelspace()
    # ezdxf skips a corner that is exactly the origin.
    space.dxf.extmin, space.dxf.extmax = (-1e-9, -1e-9, 0), (width, height, 0)
    space.dxf.limmin, space.dxf.limmax = (0, 0), (width, height)
    zoom.center(space, (width / 2, height / 2), (VIEW_MARGIN * width, VIEW_MARGIN * height))


def _serialise(document: Document, r12: bool) -> bytes:
    for kind in sorted(document.entitydb.dxf_types_in_use()):  # else in the order of a set
        document.classes.add_class(kind)
    stream = io.StringIO()
    document.write(stream)
    text = stream.getvalue()
    if r12:
        lost = BEYOND_R12.findall(text)
        warn_of_losses("R12", (f"the character U+{ord(each):X}, shown as ?" for each in lost))
        text = BEYOND_R12.sub("?", text)
    return document.encode(text)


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
