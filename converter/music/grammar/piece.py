"""The stages of the grammar level, which sees many pages at once."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from converter.music import thresholds
from converter.music.doubts import with_doubts
from converter.music.grammar.bars import PlacedSystem, cut_into_bars, lay_out
from converter.music.grammar.clefs import Clefs
from converter.music.grammar.doubts import find_doubts, part_doubts
from converter.music.grammar.form import movement_starts, shared_bars
from converter.music.grammar.keys import settle_keys
from converter.music.grammar.measures import write_parts
from converter.music.grammar.tablature import with_doubling
from converter.music.grammar.timeline import Timeline
from converter.music.grammar.timing import time_bars
from converter.music.memo import Memo
from converter.music.notation.model import PageNotation
from converter.music.parts import PartPlan, Slot
from converter.music.tunings import Tuning, tuned
from exporters.model.excerpt import InForce
from exporters.model.score import Movement, Score, StaffType


class Setting(NamedTuple):
    """What the rest of the book says of some of its pages."""

    plan: PartPlan
    first_system: int  # of these pages, in the book
    has_triplets: bool
    held: InForce  # as the first of them begins
    tunings: Mapping[int, Tuning] = {}  # as printed, by the number of strings


def prints_triplets(page: PageNotation) -> bool:
    signs = (event.tuplet for system in page.systems for event in system.events)
    return any(
        sign and sign.number % 3 == 0 and sign.weight > thresholds.SURE_TUPLET for sign in signs
    )


def read_piece(pages: Sequence[PageNotation], setting: Setting, memo: Memo) -> Score:
    """One score from all pages. It has no bars if their staves are empty."""
    plan, first_system, has_triplets, held, tunings = setting
    lines = lay_out(pages, plan.slots, first_system, memo)
    printed = [bar for line in lines for bar in memo(cut_into_bars, line)]
    bars = time_bars(printed, has_triplets, held.metre, memo)
    clefs = Clefs(lines, held.clefs, memo)
    keys, key_doubts = settle_keys([bar.printed for bar in bars], clefs, held, plan.roster, memo)
    timeline = Timeline(bars, memo)
    movements = movement_starts(bars)
    written = write_parts(timeline, plan.staves, clefs, keys, _staff_types(lines, tunings), memo)
    parts, fret_doubts = with_doubling(list(written), timeline)
    score = Score(
        parts=tuple(parts),
        bars=tuple(shared_bars(bars, movements)),
        groups=plan.groups,
        movements=tuple(map(Movement, movements)),
        pages=tuple(page.page for page in pages),
    )
    decisions = *part_doubts(timeline, plan), *clefs.doubts(timeline), *key_doubts, *fret_doubts
    return with_doubts(score, (*decisions, *find_doubts(timeline, score.parts, keys, memo)))


def _staff_types(
    lines: Sequence[PlacedSystem], tunings: Mapping[int, Tuning]
) -> dict[Slot, StaffType]:
    """Those that are not the usual five lines."""
    seen: dict[Slot, Counter[tuple[bool, int]]] = defaultdict(Counter)
    for line in lines:
        for slot, staff in zip(line.slots, line.notation.system.staves, strict=True):
            seen[slot][staff.kind == "tablature", staff.lines] += 1
    commonest = {slot: own.most_common(1)[0][0] for slot, own in seen.items()}
    return {
        slot: tuned(count, tunings.get(count, Tuning())) if is_tablature else StaffType(count)
        for slot, (is_tablature, count) in commonest.items()
        if is_tablature or count == 1
    }
