"""Small drawings for what the writers do with colours, layers and the scan."""

import io

from PIL import Image

from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Fill, Line, Polyline, Text
from exporters.pictures import Underlay

AREA = Polyline.through((20, 5), (40, 5), (40, 25), (20, 25), (20, 5))
MARKED_UP = Drawing(
    (60, 40),
    (
        Entity(Line((5, 10), (55, 10)), width=1),
        Entity(Line((5, 30), (55, 30)), width=1, colour="#2040c0"),
        Entity(Line((5, 20), (55, 20)), "RED", 1, colour="#d02020"),
        Entity(Text("NO", (45, 22), 3, 6), "RED", colour="#d02020"),
        Entity(Line((5, 38), (55, 38)), "RULING", 1),
        Entity(Fill((AREA,)), "TINTS", colour="#d0d0d0"),
    ),
    hidden_layers=("RULING",),
)


def _black_in_the_top_left():
    picture, stream = Image.new("L", (80, 40), 255), io.BytesIO()
    picture.paste(0, (6, 1, 10, 4))
    picture.save(stream, "PNG")
    return stream.getvalue()


UNDERLAY = Underlay(_black_in_the_top_left(), (80, 40), (10, 5), (40, 6), (-3, 20))
