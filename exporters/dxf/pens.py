"""Layers, colours, line types and line weights."""

import math
import re
from collections import Counter, defaultdict
from functools import cache

from ezdxf.colors import aci2rgb, rgb2int
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from exporters.dxf.line_types import LineTypes
from exporters.model.drawing import Drawing, Entity
from exporters.spelling import one_line
from exporters.stacking import rgb

Pen = dict[int, str | float]  # by these group codes
LAYER, LINE_TYPE, COLOUR, WEIGHT, LINE_TYPE_SCALE, TRUE_COLOUR = 8, 6, 62, 370, 48, 420

BLACK_OR_WHITE = 7  # whichever the background is not
LAYER_COLOURS = {"TEXT": 5, "LETTERING": 1}  # blue for what was read, red for what was not
LONGEST_NAME, LONGEST_R12_NAME = 255, 31
COUNT_LENGTH = 5  # characters kept free, to tell apart names that would be the same


class Pens:
    """A layer takes the commonest colour of its entities. Only the others state their own."""

    def __init__(self, document: Document, drawing: Drawing, per_mm: float, r12: bool) -> None:
        self._document, self._r12, self._hidden = document, r12, drawing.hidden_layers
        self._line_types = LineTypes(document, per_mm * drawing.scale)
        self._colours: dict[str, Counter[str]] = defaultdict(Counter)
        for entity in drawing.entities:
            self._colours[entity.layer][entity.colour] += 1
        self._names: dict[str, str] = {}
        self._pens: dict[object, Pen] = {}

    def of(self, entity: Entity) -> Pen:
        look = entity.layer, entity.width, entity.dashes, entity.colour
        if look not in self._pens:
            self._pens[look] = self._pen(entity)
        return self._pens[look]

    def layer(self, name: str) -> str:
        """Its name in the file, where it is then defined."""
        if name not in self._names:
            known = self._names[name] = self._free_name(name)
            layers = self._document.layers
            layer = layers.get(known) if known in layers else layers.add(known)
            colour = self._colour_of(name)
            layer.color = (
                _nearest_index(colour) if colour else LAYER_COLOURS.get(known, layer.color)
            )
            if colour and not self._r12:
                layer.rgb = rgb(colour)
            if name in self._hidden:
                layer.off()
                layer.freeze()  # LibreCAD shows a layer that is only off
        return self._names[name]

    def _pen(self, entity: Entity) -> Pen:
        pen: Pen = {LAYER: self.layer(entity.layer)}
        if entity.dashes:
            pen[LINE_TYPE], stretch = self._line_types.match(entity.dashes)
        if entity.colour != self._colour_of(entity.layer):
            pen[COLOUR] = _nearest_index(entity.colour) if entity.colour else BLACK_OR_WHITE
        if self._r12:
            return pen
        if entity.width:
            # DXF knows 24 weights, in hundredths of a millimetre.
            wanted = 100 * entity.width
            pen[WEIGHT] = min(VALID_DXF_LINEWEIGHTS, key=lambda weight: abs(weight - wanted))
        if entity.dashes:
            pen[LINE_TYPE_SCALE] = stretch
        if entity.colour and COLOUR in pen:
            pen[TRUE_COLOUR] = rgb2int(rgb(entity.colour))
        return pen

    def _colour_of(self, layer: str) -> str:
        counts = self._colours[layer]
        return max(counts, key=counts.__getitem__, default="")

    def _free_name(self, name: str) -> str:
        """CAD programs heed no case in names, and forbid some characters."""
        if self._r12:
            name, longest = re.sub(r"[^A-Z0-9$_-]", "_", name.upper()), LONGEST_R12_NAME
        else:
            name, longest = re.sub(r'[<>/\\":;?*|=`,^]', "_", one_line(name)).strip(), LONGEST_NAME
        taken = {each.lower() for each in self._names.values()}
        free, count = name[:longest] or "0", 1
        while free.lower() in taken:
            count += 1
            free = f"{name[: longest - COUNT_LENGTH]}_{count}"
        return free


@cache
def _nearest_index(colour: str) -> int:
    """In AutoCAD's palette, which is all that R12 and some readers know."""
    indices = (index for index in range(1, 256) if index != BLACK_OR_WHITE)
    return min(indices, key=lambda index: math.dist(aci2rgb(index), rgb(colour)))
