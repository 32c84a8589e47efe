"""Whether staves are really staves. Tables, stairs and bundles of wires are ruled like them."""

from collections.abc import Sequence

from converter.music.layout.model import FlatPage
from converter.music.layout.orientation import Detector, clef_weight
from converter.music.vocabulary import HEADS

NO_CLEFS, SURE_CLEFS = 0.08, 0.85  # their mean weight; between these, the notes decide
SURE_HEAD = 0.5
MIN_HEADS_A_STAFF = 4


def show_music(pages: Sequence[FlatPage], detect: Detector) -> bool:
    weight = clef_weight(pages, detect)
    if not NO_CLEFS < weight < SURE_CLEFS:
        return weight >= SURE_CLEFS
    heads = sum(
        staff.left < head.x < staff.right and abs(head.y - staff.middle) < 3 * staff.space
        for page in pages
        for head in detect(page.gray).of(*HEADS)
        if head.weight >= SURE_HEAD
        for staff in page.staves
    )
    return heads >= MIN_HEADS_A_STAFF * sum(len(page.staves) for page in pages)
