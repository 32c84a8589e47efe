"""The share of staves, systems and barlines that are found on generated pages."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image

from converter.music.candidates import find_symbols
from converter.music.layout import Layout, find_systems, flatten
from converter.page.load import load_page
from converter.runtime.arrays import Floats32, Points
from tools.synth.staves.engraving import MM_A_SPACE, Engraving, PrintedStaff
from tools.synth.staves.music import ENSEMBLES, made_up
from tools.synth.wear import Wear, worn

FONTS = ("Leipzig", "Bravura", "Leland", "Gootville")
WEARS: tuple[Wear, ...] = ("office", "aged", "clean")
SPACES = (21, 14, 17, 11)  # pixels
STAFF_TOLERANCE_SPACES = 0.25
BARLINE_TOLERANCE_SPACES = 1.0


def table(angles: Sequence[int], pages: int) -> Iterator[str]:
    yield "| Turned by | Staves | Systems | Barlines | False barlines |"
    yield "|---|---|---|---|---|"
    for angle in angles:
        counts = sum((_try_page(angle, angle * pages + n) for n in range(pages)), Counter[str]())
        shares = (
            f"{counts[f'{name} found'] / counts[name]:.1%} of {counts[name]:,}"
            for name in ("staves", "systems", "barlines")
        )
        yield f"| {angle}° | {' | '.join(shares)} | {counts['false barlines']} |"


def _try_page(angle: float, seed: int) -> Counter[str]:
    ensemble = list(ENSEMBLES.values())[seed % len(ENSEMBLES)]
    variety = seed + seed // len(ENSEMBLES)
    engraving = Engraving(
        made_up(ensemble, 24, seed), font=FONTS[variety % len(FONTS)], adjustPageHeight=True
    )
    space, angle = SPACES[seed % len(SPACES)], angle * (-1) ** variety
    ink = engraving.ink(space)
    turned = turn(ink, angle)
    wear = WEARS[variety % len(WEARS)]
    wear = "aged" if wear == "office" and space < 15 else wear  # or no staff line would be left
    flats = flatten(load_page(worn(turned, wear, space / MM_A_SPACE, seed)))
    layouts = [find_systems(flat, find_symbols(flat.gray)) for flat in flats]
    return compare(turned_truth(engraving, ink, space, angle), layouts, space)


def turned_truth(
    engraving: Engraving, ink: Floats32, space: float, degrees: float
) -> list[PrintedStaff]:
    """The staves in the pixels of `turn(ink, degrees)`."""
    frame = Image.new("1", ink.shape[::-1])
    before, after = (
        complex(*image.size) / 2 for image in (frame, frame.rotate(degrees, expand=True))
    )

    def moved(places: Points) -> Points:
        turned = (places * space - before) * np.exp(-1j * np.radians(degrees))
        return np.asarray(turned + after - (0.5 + 0.5j))

    return [
        PrintedStaff(staff.system, moved(np.array(staff.left)).item(), moved(staff.barlines))
        for staff in engraving.staves
    ]


def turn(ink: Floats32, degrees: float) -> Floats32:
    """Anticlockwise about its centre."""
    turned = Image.fromarray(ink).rotate(degrees, Image.Resampling.BICUBIC, expand=True)
    return np.asarray(turned).clip(0, 1)


def compare(truth: Sequence[PrintedStaff], layouts: Sequence[Layout], space: float) -> Counter[str]:
    """`truth` is in pixels of the scan. A system is found when it has just its own staves."""
    counts = Counter(staves=len(truth), systems=len({staff.system for staff in truth}))
    counts["barlines"] = sum(len(staff.barlines) for staff in truth)
    for layout in layouts:
        for system in layout.systems:
            matched = []
            for index, staff in enumerate(system.staves):
                xs = [staff.left, *(line.xs[index] for line in system.barlines if line.printed)]
                places = layout.page.warp.to_scan(np.array(xs) + 1j * staff.middle)
                true = min(truth, key=lambda true: abs(true.left - places[0]))
                along = (true.barlines[-1] - true.left) / abs(true.barlines[-1] - true.left)
                if (
                    np.abs(((places - true.left) / along).imag).max()
                    > STAFF_TOLERANCE_SPACES * space
                ):
                    continue
                near = np.abs(places[1:, None] - true.barlines) < BARLINE_TOLERANCE_SPACES * space
                counts["barlines found"] += int(near.any(axis=0).sum())
                counts["false barlines"] += int((~near.any(axis=1)).sum())
                matched.append(true.system)
            counts["staves found"] += len(matched)
            own = [true.system for true in truth if true.system in matched[:1]]
            counts["systems found"] += matched == own and len(own) == len(system.staves)
    return counts
