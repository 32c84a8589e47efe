"""A user's own symbols: a JSON file of small pictures, drawn in characters.

It holds examples only. All that is learnt from them is learnt again in a moment when it is used,
so a library can be edited by hand and never goes stale.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from converter.geometry.boxes import Box, longer_side, size_of
from converter.runtime.arrays import Gray
from exporters.errors import InputError, UsageError
from exporters.files import read_text, write_atomically
from exporters.formats import Kind
from exporters.spelling import one_line

FORMAT = "unscan symbols"
VERSION = 1
SHADES = ".-+#"  # from paper to ink
BACKGROUND = ""  # the name of an example of what is no symbol
LARGEST_PICTURE = 1024  # pixels a side
SMALLEST_BOX = 2  # pixels a side
SIZE_RANGE = 0.05, 1000.0  # of a box's longer side, in millimetres or staff spaces
LARGEST_NUMBER = 1e6  # in a resolution or a box


@dataclass(frozen=True)
class Example:
    name: str
    cover: Gray  # the symbol and its surroundings; 255 is ink
    box: Box
    resolution: float  # pixels to a millimetre in a drawing, and to a staff space in music


@dataclass(frozen=True)
class Library:
    kind: Kind
    examples: tuple[Example, ...]

    @property
    def names(self) -> list[str]:
        return sorted({example.name for example in self.examples} - {BACKGROUND})


def in_shades(cover: Gray) -> Gray:
    """The picture as it will be after saving and loading."""
    step = 255 // (len(SHADES) - 1)
    return np.asarray(np.rint(cover / step) * step, np.uint8)


def is_sound(example: Example) -> bool:
    """Whether its sizes are ones that can be worked with."""
    size = size_of(example.box)
    return (
        min(size.real, size.imag) >= SMALLEST_BOX
        and max(example.cover.shape) <= LARGEST_PICTURE
        and SIZE_RANGE[0] * example.resolution
        <= longer_side(example.box)
        <= SIZE_RANGE[1] * example.resolution
    )


def save_library(library: Library, path: Path) -> None:
    examples = ",\n".join(map(_spelt, library.examples))
    head = f'"format": "{FORMAT}", "version": {VERSION}, "for": "{library.kind}"'
    text = f'{{{head}, "examples": [\n{examples}\n]}}\n'
    write_atomically(path, text.encode(errors="backslashreplace"))


def load_library(path: Path) -> Library:
    try:
        stored = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path} line {error.lineno} is not JSON, or is cut short. "
            "Mend it, or make a library with unscan teach."
        ) from error
    except (RecursionError, ValueError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(f"{path} is not a library of symbols. Make one with unscan teach.")
    if stored.get("version") != VERSION:
        raise InputError(f"{path} is not of format version {VERSION}. Upgrade unscan to read it.")
    if stored.get("for") not in ("drawing", "music") or type(stored.get("examples")) is not list:
        raise InputError(f'{path} needs "for", as drawing or music, and a list of "examples".')
    examples = []
    for number, entry in enumerate(stored["examples"], 1):
        try:
            examples.append(_example(entry))
        except ValueError as error:
            raise InputError(f"{path} example {number}: {error}. Mend or delete it.") from error
    library = Library(stored["for"], tuple(examples))
    if not library.names:
        raise InputError(f"{path} holds no symbol. Add some with unscan teach.")
    return library


def library_for(path: Path, kind: Kind | None) -> Library:
    library = load_library(path)
    if kind not in (None, library.kind):
        held, wanted = ("drawings", "music") if kind == "music" else ("music", "drawings")
        raise UsageError(f"{path} holds symbols for {held}, not {wanted}. Give another library.")
    return library


def _spelt(example: Example) -> str:
    facts = {
        "name": example.name,
        "resolution": round(example.resolution, 4),
        "box": [round(edge, 2) for edge in example.box],
    }
    letters = np.array(list(SHADES))[np.rint(example.cover / 255 * (len(SHADES) - 1)).astype(int)]
    rows = ",\n".join(f'  "{"".join(row)}"' for row in letters.tolist())
    return f' {json.dumps(facts, ensure_ascii=False)[:-1]}, "picture": [\n{rows}]}}'


def _example(entry: Any) -> Example:
    match entry:
        case {"name": str(name), "resolution": size, "box": [*edges], "picture": [*rows]}:
            pass
        case _:
            raise ValueError('it needs a "name", a "resolution", a "box" and a "picture"')
    if one_line(name) != name:
        raise ValueError("a name is one line, with no control characters")
    numbers = [size, *edges]
    if len(edges) != 4 or not all(
        type(n) in (int, float) and abs(n) < LARGEST_NUMBER for n in numbers
    ):
        raise ValueError("the resolution is a number, and the box is four")
    if not rows or not all(type(row) is str and set(row) <= set(SHADES) for row in rows):
        raise ValueError(f"a picture is rows of the characters {SHADES}")
    if len(set(map(len, rows))) > 1:
        raise ValueError("a picture's rows must be equally long")
    box = Box(*map(float, edges))
    if min(box) < -1 or box.right > len(rows[0]) or box.bottom > len(rows):
        raise ValueError("the box is its left, top, right and bottom edges, inside the picture")
    shades = np.zeros(128, np.uint8)
    shades[list(SHADES.encode())] = np.linspace(0, 255, len(SHADES))
    cover = shades[np.frombuffer("".join(rows).encode(), np.uint8)].reshape(len(rows), -1)
    example = Example(name, cover, box, float(size))
    if not is_sound(example):
        raise ValueError("its box, picture or resolution is of an impossible size")
    return example
