"""Note heads, placed on their lines and spaces."""

from statistics import fmean

from converter.music import thresholds
from converter.music.notation.model import Head
from converter.music.notation.placing import has_ledger_lines, step_of
from converter.music.notation.scene import SPACE, Scene
from converter.music.notation.shapes import name_shapes
from converter.music.vocabulary import HEADS
from converter.symbols.evidence import Candidate

Heads = dict[Head, Candidate]  # each head with the detector's opinion of it

NO_LEDGER_SHARE = 0.5  # of its weight, left to a head that floats outside the staff
OTHER_INK_SHARE = 0.5  # of its weight, lost by a head that lies in a beam or a word
SAME_HEAD_SPACES = 0.6


def find_heads(scene: Scene) -> Heads:
    ledgers = scene.masks["ledger"]
    heads: Heads = {}
    for symbol, index in sorted(scene.of(*HEADS), key=lambda found: -found[0].weight):
        staff = scene.system.staves[index]
        if staff.kind == "tablature":
            continue
        weight = symbol.weight
        if not has_ledger_lines(symbol, staff, ledgers):
            weight *= NO_LEDGER_SHARE
        centre = complex(symbol.x, symbol.y)
        for mask in ("beam", "text"):
            weight *= 1 - OTHER_INK_SHARE * fmean(
                scene.along(mask, centre - 3, centre + 3).tolist()
            )
        if weight < thresholds.LEAST_HEAD:
            continue
        step, doubt, second = step_of(symbol, staff, ledgers)
        head = Head(symbol.x, symbol.y, symbol.box, index, step, weight, doubt)
        head.leaning = 1 if second > step else -1
        if not any(_same_place(head, other) for other in heads):
            heads[head] = symbol
    for index, staff in enumerate(scene.system.staves):
        name_shapes(staff, {head: symbol for head, symbol in heads.items() if head.staff == index})
    return dict(sorted(heads.items(), key=lambda item: item[0].x))


def _same_place(head: Head, other: Head) -> bool:
    """Heads a second apart are never printed above one another."""
    limit = SAME_HEAD_SPACES * SPACE
    return abs(head.x - other.x) < limit and abs(head.y - other.y) < limit
