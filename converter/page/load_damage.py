"""Damage that decoders pass over: they fill in what they cannot read, and carry on."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import IO

from PIL.TiffImagePlugin import TiffImageFile

from converter.page.load_complaints import pixels_were_guessed

BLOCK_BYTES = 1 << 16
PNG_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by colour type
# Each pass of an interlaced PNG: its first column and row, and its steps across and down.
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4)]
ADAM7 += [(0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
JPEG_PIXELS_PER_BYTE = 8 * 64  # at most: each block takes a bit
JPEG_LOST_ITS_PLACE = re.compile("[Pp]remature end|bad Huffman|bad arithmetic|instead of RST")
JPEG_BYTES_LEFT_OVER = re.compile(r"(\d+) extraneous bytes before marker 0x(d[0-79a]|c4)")
JPEG_PADDING_BYTES = 16  # cameras leave a few
FAX_END_OF_LINE = re.compile(b"\0[\x01-\x1f]")


def check_png(file: IO[bytes]) -> None:
    """Count the rows before making room for them: Pillow leaves those that are missing black."""
    file.seek(16)
    width, height, bits, colour_type, _, _, interlaced = struct.unpack(">IIBBBBB", file.read(13))
    passes = ADAM7 if interlaced else [(0, 0, 1, 1)]
    sizes = ((len(range(x, width, dx)), len(range(y, height, dy))) for x, y, dx, dy in passes)
    bits *= PNG_CHANNELS[colour_type]
    missing = sum(rows * (1 + (columns * bits + 7) // 8) for columns, rows in sizes if columns)
    stream = zlib.decompressobj()
    for block in _png_data(file):
        missing -= len(stream.decompress(block))
        if missing < 0:
            return
    if missing:
        raise EOFError("its last rows are missing")


def jpeg_is_damaged(data: bytes, pixels: int) -> bool:
    """Decoded at an eighth of its size, by a libjpeg that stops at its first complaint."""
    import simplejpeg

    if pixels > JPEG_PIXELS_PER_BYTE * len(data):
        raise EOFError("most of its pixels are missing")
    try:
        inks = simplejpeg.decode_jpeg_header(data)[2] in ("CMYK", "YCCK")
        simplejpeg.decode_jpeg(data, "CMYK" if inks else "GRAY", min_width=1, min_height=1)
    except ValueError as complaint:
        if left_over := JPEG_BYTES_LEFT_OVER.search(str(complaint)):
            count, end = int(left_over[1]), data.rfind(b"\xff\xd9")
            if left_over[2] == "d9":  # scanners fill their last block with zeros
                count = len(data[max(end - count, 0) : end].strip(b"\0\xff"))
            return count > JPEG_PADDING_BYTES
        return bool(JPEG_LOST_ITS_PLACE.search(str(complaint)))
    return False


def deflate_is_damaged(data: bytes) -> bool:
    stream = zlib.decompressobj()
    try:
        for start in range(0, len(data), BLOCK_BYTES):
            stream.decompress(data[start : start + BLOCK_BYTES])
    except zlib.error:
        return True
    return False


def fax_is_damaged(data: bytes, columns: int, rows: int, k: int) -> bool:
    """Call it while `hearing_libtiff`. `k` is as in PDF: below 0 for G4, 0 for G3, above for 2D."""
    if k >= 0 and not FAX_END_OF_LINE.match(data):
        return False  # a form that TIFF lacks
    tags = {256: columns, 257: rows, 258: 1, 259: 3 + (k < 0), 262: 0, 273: 8, 278: rows}
    tags |= {279: len(data), 292: int(k > 0)}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    tiff = b"II*\0" + struct.pack("<I", 8 + len(data)) + data
    tiff += struct.pack("<H", len(tags)) + entries + bytes(4)
    try:
        TiffImageFile(io.BytesIO(tiff)).load()  # Image.open would import every plug-in
    except (OSError, SyntaxError):
        return True
    return pixels_were_guessed()


def _png_data(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(8)
    while len(head := file.read(8)) == 8 and head[4:] != b"IEND":
        length = int.from_bytes(head[:4])
        end = file.tell() + length
        while head[4:] == b"IDAT" and (block := file.read(min(BLOCK_BYTES, end - file.tell()))):
            yield block
        file.seek(end + 4)
