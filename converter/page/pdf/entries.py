"""The entries of a PDF that PDFium does not tell, read with pypdf."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import IO, Any, NamedTuple

import pypdf
import pypdfium2 as pdfium
import pypdfium2.raw as raw

MAX_UNIT = 75_000  # points; the format's own limit
DEEPEST_FORM = 15
FAX_COLUMNS = 1728  # unless stated
DRAWS_OBJECT = re.compile(rb"(/[^\s/\[\]()<>]+)\s+Do\b")


class FaxCoding(NamedTuple):
    columns: int
    k: int


@dataclass(frozen=True)
class PageEntries:
    unit: float = 1.0  # points to one of the page's units: UserUnit, which large sheets need
    hidden_layers: tuple[str, ...] = ()
    form_layers: tuple[str, ...] = ()  # of each form that the page itself draws, in order
    has_layered_forms: bool = False
    has_patterns: bool = False
    fax_codings: dict[tuple[int, int], FaxCoding] = field(default_factory=dict)  # by image size


class Entries:
    def __init__(self, document: pdfium.PdfDocument, file: IO[bytes]) -> None:
        self._document, self._file = document, file
        self._last: tuple[str, PageEntries] | None = None

    def of_page(self, index: int) -> PageEntries:
        """pypdf gives up on some files that viewers show. They get the format's defaults."""
        try:
            return self._read(self._reader.pages[index])
        except MemoryError:
            raise
        except Exception:
            return PageEntries()

    def _read(self, page: Any) -> PageEntries:
        # Some books list all their images for every page, and pypdf would keep them all.
        listed = ascii([_at(page, "/Resources", kind) for kind in ("/XObject", "/Pattern")])
        if self._last is None or self._last[0] != listed:
            self._last = listed, _from_resources(page)
        unit = float(_at(page, "/UserUnit") or 1)
        entries = replace(
            self._last[1],
            unit=unit if 0 < unit <= MAX_UNIT else 1.0,
            hidden_layers=_hidden_layers(_at(self._reader.root_object, "/OCProperties")),
            form_layers=_form_layers(page) if self._last[1].has_layered_forms else (),
        )
        self._reader.resolved_objects.clear()
        return entries

    @cached_property
    def _reader(self) -> Any:
        """Of the file itself, or else of a copy that PDFium has mended and decrypted."""
        if raw.FPDF_GetSecurityHandlerRevision(self._document) < 0:
            with suppress(Exception):
                reader = pypdf.PdfReader(self._file)
                if len(reader.pages) == len(self._document):
                    return reader
        copy = io.BytesIO()
        self._document.save(copy, flags=raw.FPDF_REMOVE_SECURITY)
        return pypdf.PdfReader(copy)


@lru_cache(1024)
def text_of(string: bytes) -> str:
    """PDF has three encodings for a name that people read."""
    if string.startswith(codecs.BOM_UTF8):
        return string.decode("utf-8-sig", "replace")
    text = pypdf.generic.create_string_object(string)
    return (str(text) if isinstance(text, str) else string.decode("latin-1")).strip("\0")


def _name_of(group: Any) -> str:
    name = _at(group, "/Name")
    return "" if name is None else text_of(bytes(name.original_bytes))


def _from_resources(page: Any) -> PageEntries:
    holders = [page, *_objects_in(page, set(), 0)]
    codings: dict[tuple[int, int], set[FaxCoding | None]] = {}
    for image in holders:
        if _last(_at(image, "/Filter")) == "/CCITTFaxDecode":
            size = _at(image, "/Width"), _at(image, "/Height")
            codings.setdefault(size, set()).add(_fax_coding(_last(_at(image, "/DecodeParms"))))
    return PageEntries(
        has_layered_forms=any(_at(each, "/OC") for each in holders),
        has_patterns=any(_at(each, "/Resources", "/Pattern") for each in holders),
        fax_codings={
            size: only for size, (only, *others) in codings.items() if only and not others
        },
    )


def _objects_in(holder: Any, seen: set[int], depth: int) -> Iterator[Any]:
    for reference in (_at(holder, "/Resources", "/XObject") or {}).values():
        if id(each := reference.get_object()) not in seen and depth < DEEPEST_FORM:
            seen.add(id(each))
            yield each
            yield from _objects_in(each, seen, depth + 1)


def _fax_coding(settings: Any) -> FaxCoding | None:
    """None for rows that start on whole bytes, which libtiff cannot check."""
    if getattr(_at(settings, "/EncodedByteAlign"), "value", False):
        return None
    return FaxCoding(int(_at(settings, "/Columns") or FAX_COLUMNS), int(_at(settings, "/K") or 0))


def _hidden_layers(properties: Any) -> tuple[str, ...]:
    def names(*keys: str) -> list[str]:
        return [_name_of(each) for each in _at(properties, *keys) or ()]

    if _at(properties, "/D", "/BaseState") == "/OFF":
        return tuple(name for name in names("/OCGs") if name not in names("/D", "/ON"))
    return tuple(names("/D", "/OFF"))


def _form_layers(page: Any) -> tuple[str, ...]:
    objects = _at(page, "/Resources", "/XObject") or {}
    forms = {name: _at(objects, name) for name in objects}
    forms = {name: form for name, form in forms.items() if _at(form, "/Subtype") == "/Form"}
    drawn = (
        name.decode("latin-1") for name in DRAWS_OBJECT.findall(page.get_contents().get_data())
    )
    groups = (_at(forms[name], "/OC") for name in drawn if name in forms)
    return tuple(_name_of(_last(_at(each, "/OCGs")) or each) for each in groups)


def _at(value: Any, *keys: str) -> Any:
    """Through dictionaries and references. None where an entry is missing."""
    for key in keys:
        value = value.get_object() if hasattr(value, "get_object") else value
        value = value[key] if isinstance(value, dict) and key in value else None
    return value


def _last(value: Any) -> Any:
    """Many entries are either one item or a list of them."""
    return value[-1] if isinstance(value, list) and value else value
