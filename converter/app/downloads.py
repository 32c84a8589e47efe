"""A corrected result as a file."""

import warnings
from dataclasses import dataclass
from pathlib import Path

from exporters.errors import FormatWarning, UsageError
from exporters.formats import FORMATS, Document, encoded, kind_of
from exporters.model.drawing import Drawing
from exporters.options import WriteOptions
from exporters.pictures import Pictures

OLD_DXF = ".r12.dxf"
DESCRIPTIONS = {
    ".dxf": ("DXF", "for CAD programs"),
    OLD_DXF: ("DXF R12", "for old CAM programs and cutters"),
    ".svg": ("SVG", "for Inkscape, Illustrator and the web"),
    ".gks": ("GKS", "plain text, for your own programs"),
    ".cgm": ("CGM", "for technical manuals"),
    ".cir": ("SPICE netlist", "for circuit simulators"),
    ".csv": ("Parts list", "for spreadsheets"),
    ".musicxml": ("MusicXML", "for MuseScore, Sibelius and Dorico"),
    ".mxl": ("Compressed MusicXML", "the same, in a smaller file"),
    ".mid": ("MIDI", "for playing and sequencing"),
    ".brf": ("Braille music", "for embossers and displays"),
    ".json": ("Saved result", "to open in unscan again"),
    ".html": ("Review page", "scan and result, for any browser"),
}


@dataclass(frozen=True)
class Offer:
    suffix: str
    name: str
    purpose: str


def offers(document: Document) -> list[Offer]:
    """The usual one comes first."""
    has_circuit = isinstance(document, Drawing) and document.circuit is not None
    formats = [
        (suffix, FORMATS[".dxf" if suffix == OLD_DXF else suffix]) for suffix in DESCRIPTIONS
    ]
    return [
        Offer(suffix, *DESCRIPTIONS[suffix])
        for suffix, each in formats
        if each.kind in (kind_of(document), None) and (has_circuit or not each.needs_circuit)
    ]


def file_of(document: Document, pictures: Pictures | None, suffix: str) -> tuple[bytes, list[str]]:
    """Its bytes, and what the format could not hold. Warnings are global: use one thread."""
    if suffix not in (offer.suffix for offer in offers(document)):
        raise UsageError(f"This result cannot be saved as {suffix}. Choose another format.")
    options = WriteOptions(r12=suffix == OLD_DXF, pictures=pictures)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FormatWarning)
        data = encoded(document, Path(f"result{suffix}"), options)
    return data, [str(each.message) for each in caught if each.category is FormatWarning]
