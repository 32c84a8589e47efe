"""Which suffix holds which kind of document, and the module that handles it."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Literal

from exporters.errors import InputError, UsageError
from exporters.files import read_text, write_atomically
from exporters.model.checks import check_document, check_numbers
from exporters.model.drawing import Drawing
from exporters.model.ids import numbered
from exporters.model.score import Score
from exporters.model.score_ids import numbered_score
from exporters.options import WriteOptions
from exporters.pictures import Pictures, Underlay

Document = Drawing | Score
Kind = Literal["drawing", "music"]


@dataclass(frozen=True, slots=True)
class Format:
    """Functions are named, not imported, so that a format costs nothing until it is used."""

    kind: Kind | None  # None holds either
    module: str
    writer: str
    reader: str | None = None
    has_options: bool = False
    needs_circuit: bool = False
    shows_scan: bool = False

    def load(self, function: str) -> Callable[..., object]:
        loaded: Callable[..., object] = getattr(import_module(self.module), function)
        return loaded


FORMATS = {
    ".dxf": Format("drawing", "exporters.dxf", "dxf_bytes", has_options=True),
    ".svg": Format("drawing", "exporters.svg", "svg_bytes", has_options=True),
    ".gks": Format("drawing", "exporters.gks", "gks_bytes", "parse_gks", has_options=True),
    ".cgm": Format("drawing", "exporters.cgm", "cgm_bytes"),
    ".cir": Format("drawing", "exporters.spice", "spice_bytes", needs_circuit=True),
    ".csv": Format("drawing", "exporters.parts_list", "csv_bytes", needs_circuit=True),
    ".musicxml": Format("music", "exporters.musicxml", "musicxml_bytes"),
    ".xml": Format("music", "exporters.musicxml", "musicxml_bytes"),
    ".mxl": Format("music", "exporters.musicxml", "mxl_bytes"),
    ".mid": Format("music", "exporters.midi", "midi_bytes"),
    ".midi": Format("music", "exporters.midi", "midi_bytes"),
    ".brf": Format("music", "exporters.braille", "braille_bytes"),
    ".json": Format(None, "exporters.json", "json_bytes", "parse_json"),
    ".html": Format(None, "exporters.html", "html_bytes", has_options=True, shows_scan=True),
}


def write(
    document: Document,
    path: str | os.PathLike[str],
    *,
    r12: bool = False,
    polylines: bool = True,
    relative: bool = False,
    pictures: Pictures | None = None,
    underlay: Underlay | None = None,
) -> None:
    """Write a drawing or a score in the format that the suffix names, whole or not at all.

    `r12` and `polylines` apply to DXF, and `relative` to GKS. A review page shows the scan only
    if it is given `pictures`, which `converter.read_pictures` makes. DXF and SVG take an
    `underlay` from `converter.read_underlay`.
    """
    try:
        check_numbers(document)
        check_document(document)
    except ValueError as error:
        raise UsageError(f"{path} cannot be written: {error}. Mend the document.") from error
    options = WriteOptions(r12, polylines, relative, pictures, underlay)
    for name, data in encoded_files(document, Path(path), options).items():
        write_atomically(name, data)


def encoded_files(document: Document, path: Path, options: WriteOptions) -> dict[Path, bytes]:
    """The file, after any that it refers to: DXF keeps a picture in a file of its own."""
    beside = underlay_beside(path, options.r12)
    if not (options.underlay and beside):
        return {path: encoded(document, path, options)}
    named = replace(options, underlay_name=beside.name)
    return {beside: options.underlay.image, path: encoded(document, path, named)}


def underlay_beside(path: Path, r12: bool) -> Path | None:
    return path.with_suffix(".underlay.png") if path.suffix.lower() == ".dxf" and not r12 else None


def encoded(document: Document, path: Path, options: WriteOptions) -> bytes:
    """The bytes of the file. Checking the document is the caller's job."""
    chosen = format_for(path, kind_of(document))
    data = chosen.load(chosen.writer)(document, *[options] * chosen.has_options)
    assert isinstance(data, bytes)
    return data


def read(path: str | os.PathLike[str]) -> Document:
    """Read a saved .json result or a .gks file."""
    path = Path(path)
    chosen = FORMATS.get(path.suffix.lower())
    if chosen is None or chosen.reader is None:
        raise InputError(f"{path} is not a saved result. Give a .json or a .gks file.")
    document = chosen.load(chosen.reader)(read_text(path), str(path))
    assert isinstance(document, Document)
    return numbered(document) if isinstance(document, Drawing) else numbered_score(document)


def is_saved_result(path: Path) -> bool:
    return any(path.suffix.lower() == suffix and each.reader for suffix, each in FORMATS.items())


def kind_of(document: Document) -> Kind:
    return "drawing" if isinstance(document, Drawing) else "music"


def format_for(path: Path, kind: Kind | None = None) -> Format:
    suitable = {
        suffix: each for suffix, each in FORMATS.items() if not kind or each.kind in (kind, None)
    }
    suffix = path.suffix.lower()
    if suffix in suitable:
        return suitable[suffix]
    held = "a drawing" if kind == "drawing" else "music"
    cause = f"cannot hold {held}" if suffix in FORMATS else "names no known format"
    raise UsageError(f"{path} {cause}. End the name in one of {', '.join(suitable)}.")
