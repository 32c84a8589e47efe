"""PDF files written by hand, so that a test says exactly what a page holds."""

import math

POINTS_PER_MM = 72 / 25.4


def pdf(content, size=(100, 80), resources="", page="", catalogue="", objects=()):
    """One page, whose `content` is in millimetres. `objects` are numbered from 5."""
    width, height = (side * POINTS_PER_MM for side in size)
    fonts = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>>>"
    numbered = [
        f"<</Type/Catalog/Pages 2 0 R{catalogue}>>",
        "<</Type/Pages/Count 1/Kids[3 0 R]>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width} {height}]/Contents 4 0 R"
        f"/Resources<<{fonts}{resources}>>{page}>>",
        stream("", f"{POINTS_PER_MM} 0 0 {POINTS_PER_MM} 0 0 cm 0.35 w {content}"),
        *objects,
    ]
    data, starts = b"%PDF-1.6\n", []
    for number, each in enumerate(numbered, 1):
        starts.append(len(data))
        data += b"%d 0 obj\n%s\nendobj\n" % (number, _bytes(each))
    table = "".join(f"{start:010} 00000 n \n" for start in starts)
    count = len(numbered) + 1
    end = f"trailer <</Size {count}/Root 1 0 R>>\nstartxref\n{len(data)}\n%%EOF"
    return data + f"xref\n0 {count}\n0000000000 65535 f \n{table}{end}".encode()


def stream(entries, data):
    return b"<<%s/Length %d>>stream\n%s\nendstream" % (entries.encode(), len(data), _bytes(data))


def image(picture, data, coding):
    size = f"/Width {picture.width}/Height {picture.height}"
    depth = f"/BitsPerComponent {1 if picture.mode == '1' else 8}"
    return stream(f"/Subtype/Image{size}/ColorSpace/DeviceGray{depth}{coding}", data)


def oval(x, y, across, up=None):
    """Four Bezier curves."""
    a, b = across, up or across
    c, d = 0.5523 * a, 0.5523 * b
    return (
        f"{x + a} {y} m {x + a} {y + d} {x + c} {y + b} {x} {y + b} c "
        f"{x - c} {y + b} {x - a} {y + d} {x - a} {y} c "
        f"{x - a} {y - d} {x - c} {y - b} {x} {y - b} c "
        f"{x + c} {y - b} {x + a} {y - d} {x + a} {y} c h"
    )


def through(points):
    return " ".join(f"{x:.4f} {y:.4f} {'l' if n else 'm'}" for n, (x, y) in enumerate(points))


def round_points(x, y, radius, degrees):
    turns = map(math.radians, degrees)
    return [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]


def _bytes(text):
    return text.encode("latin-1") if isinstance(text, str) else text
