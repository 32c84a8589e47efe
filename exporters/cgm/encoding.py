"""The binary encoding of elements and their parameters. Numbers are big-endian."""

import struct
from enum import Enum

LONG_FORM = 31
MAX_PARTITION = 32766  # bytes; even, since only the last partition may be padded
CONTINUED = 0x8000
MAX_SHORT_STRING = 254


class Element(Enum):
    """Each is its class and its number there."""

    BEGIN_METAFILE = 0, 1
    END_METAFILE = 0, 2
    BEGIN_PICTURE = 0, 3
    BEGIN_PICTURE_BODY = 0, 4
    END_PICTURE = 0, 5
    BEGIN_SEGMENT = 0, 6
    END_SEGMENT = 0, 7
    BEGIN_FIGURE = 0, 8
    END_FIGURE = 0, 9
    BEGIN_COMPOUND_LINE = 0, 15
    END_COMPOUND_LINE = 0, 16
    METAFILE_VERSION = 1, 1
    METAFILE_DESCRIPTION = 1, 2
    METAFILE_ELEMENT_LIST = 1, 11
    METAFILE_DEFAULTS_REPLACEMENT = 1, 12
    FONT_LIST = 1, 13
    CHARACTER_SET_LIST = 1, 14
    CHARACTER_CODING_ANNOUNCER = 1, 15
    NAME_PRECISION = 1, 16
    SCALING_MODE = 2, 1
    COLOUR_SELECTION_MODE = 2, 2
    LINE_WIDTH_SPECIFICATION_MODE = 2, 3
    EDGE_WIDTH_SPECIFICATION_MODE = 2, 5
    VDC_EXTENT = 2, 6
    BACKGROUND_COLOUR = 2, 7
    VDC_INTEGER_PRECISION = 3, 1
    NEW_REGION = 3, 10
    POLYLINE = 4, 1
    TEXT = 4, 4
    POLYGON = 4, 7
    CIRCLE = 4, 12
    CIRCULAR_ARC_CENTRE = 4, 15
    ELLIPSE = 4, 17
    POLYBEZIER = 4, 26
    LINE_TYPE = 5, 2
    LINE_WIDTH = 5, 3
    LINE_COLOUR = 5, 4
    TEXT_PRECISION = 5, 11
    CHARACTER_EXPANSION_FACTOR = 5, 12
    TEXT_COLOUR = 5, 14
    CHARACTER_HEIGHT = 5, 15
    ALTERNATE_CHARACTER_SET_INDEX = 5, 20
    INTERIOR_STYLE = 5, 22
    FILL_COLOUR = 5, 23
    EDGE_TYPE = 5, 27
    EDGE_WIDTH = 5, 28
    EDGE_COLOUR = 5, 29
    EDGE_VISIBILITY = 5, 30
    SEGMENT_TRANSFORMATION = 8, 4

    def __call__(self, *parameters: bytes) -> bytes:
        data, (group, number) = b"".join(parameters), self.value
        header = struct.pack(">H", group << 12 | number << 5 | min(len(data), LONG_FORM))
        padding = bytes(len(data) % 2)
        return header + (data if len(data) < LONG_FORM else _partitioned(data)) + padding


def words(*values: int) -> bytes:
    """Integers, indices and enumerations all take 16 bits."""
    return struct.pack(f">{len(values)}h", *values)


def coordinates(*values: float) -> bytes:
    return struct.pack(f">{len(values)}i", *map(round, values))


def name(number: int) -> bytes:
    return struct.pack(">i", number)


def fixed_point(value: float) -> bytes:
    return coordinates(value * 2**16)


def floating_point(value: float) -> bytes:
    return struct.pack(">f", value)


def string(data: bytes) -> bytes:
    if len(data) <= MAX_SHORT_STRING:
        return bytes([len(data)]) + data
    return b"\xff" + _partitioned(data)


def _partitioned(data: bytes) -> bytes:
    *full, last = (data[at : at + MAX_PARTITION] for at in range(0, len(data), MAX_PARTITION))
    leading = b"".join(struct.pack(">H", CONTINUED | len(part)) + part for part in full)
    return leading + struct.pack(">H", len(last)) + last
