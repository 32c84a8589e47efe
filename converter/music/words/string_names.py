"""The letters that name the strings, at the left of a tablature's lines."""

from converter.geometry.boxes import Box, window
from converter.music.layout.model import Layout, Staff
from converter.music.words.glyphs import INK_LEVEL
from converter.music.words.reading import RowReader
from converter.music.words.tunings import LETTER
from converter.runtime.arrays import Gray

# In distances between the lines.
REACH, CLEARANCE = 3.5, 0.2
MAX_NAME_WIDTH = 2.0
MIN_BRACKET_SHARE = 0.85  # of a column that is inked


def find_string_names(reader: RowReader, layout: Layout) -> tuple[tuple[str, ...], list[Box]]:
    """The first that the page has, from the top down, and the places of all."""
    names: tuple[str, ...] = ()
    places: list[Box] = []
    for staff in (staff for system in layout.systems for staff in system.staves):
        boxes = _boxes(layout.page.gray, staff) if staff.kind == "tablature" else []
        read = [LETTER.search(reader.glance_at(box).text) for box in boxes]
        if read and all(read):
            names = names or tuple(name[0] for name in read if name)
            places += boxes
    return names, places


def _boxes(gray: Gray, staff: Staff) -> list[Box]:
    """One for each line, or none. A bracket beside the staff is passed over."""
    left, right = staff.left - REACH * staff.space, staff.left - CLEARANCE * staff.space
    half = staff.space / 2
    rows, columns = window(Box(left, staff.top - half, right, staff.bottom + half))
    ink = gray[rows, columns] < INK_LEVEL
    ink[:, ink.mean(axis=0) > MIN_BRACKET_SHARE] = False
    boxes = []
    for line in range(staff.lines):
        top = round(line * staff.space)
        ys, xs = ink[top : top + round(staff.space)].nonzero()
        if not len(xs) or xs.max() - xs.min() > MAX_NAME_WIDTH * staff.space:
            return []
        x, y = columns.start, rows.start + top
        boxes.append(
            Box(x + xs.min() - 0.5, y + ys.min() - 0.5, x + xs.max() + 0.5, y + ys.max() + 0.5)
        )
    return boxes
