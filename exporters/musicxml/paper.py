"""A size of page and staff at which an editor can keep the scan's systems and pages whole."""

from collections import Counter

from exporters.model.score import Score
from exporters.musicxml.elements import Element, add

PAPER_MM, MARGIN_MM = (210.0, 297.0), 12.0
STAFF_TENTHS = 40
STAFF_MM = (4.5, 7.0)  # any smaller cannot be read, and then the paper grows instead
SLACK = 1.12  # editors set notes and words more loosely than engravers do
STAFF_PITCH_TENTHS, VERSE_TENTHS = 115, 25
HEADING_TENTHS = 150


def add_defaults(root: Element, score: Score) -> None:
    if not (needed := _tenths_needed(score)):
        return
    room = [side - 2 * MARGIN_MM for side in PAPER_MM]
    fitting = min(STAFF_TENTHS * mm / tenths for mm, tenths in zip(room, needed, strict=True))
    tenths_per_mm = STAFF_TENTHS / min(fitting, STAFF_MM[1])
    defaults = add(root, "defaults")
    scaling = add(defaults, "scaling")
    add(scaling, "millimeters", f"{min(max(fitting, STAFF_MM[0]), STAFF_MM[1]):.3f}")
    add(scaling, "tenths", STAFF_TENTHS)
    layout = add(defaults, "page-layout")
    add(layout, "page-height", round(PAPER_MM[1] * tenths_per_mm))
    add(layout, "page-width", round(PAPER_MM[0] * tenths_per_mm))
    margins = add(layout, "page-margins", type="both")
    for side in ("left", "right", "top", "bottom"):
        add(margins, f"{side}-margin", round(MARGIN_MM * tenths_per_mm))


def _tenths_needed(score: Score) -> tuple[float, float] | None:
    """The widest system and the fullest page, if the score knows where its bars were."""
    widths: list[float] = []
    heights = Counter({0: HEADING_TENTHS})
    for bars in score.systems:
        for part in score.parts:
            measures = [part.measures[index] for index in bars]
            verses = [lyric.verse for m in measures for c in m.chords for lyric in c.lyrics]
            heights[score.bars[bars[0]].page] += (
                STAFF_PITCH_TENTHS * part.staves + VERSE_TENTHS * max(verses, default=0)
            )
            # Sorted, since the page may have lain on its side.
            sides = [sorted(m.boxes[0][2:]) for m in measures if m.boxes and m.boxes[0]]
            if sides and (staff := sorted(short for short, _ in sides)[len(sides) // 2]) > 0:
                widths.append(STAFF_TENTHS * sum(long for _, long in sides) / staff)
    return (SLACK * max(widths), max(heights.values())) if any(widths) else None
