"""The stages of the grammar level, which sees all pages at once."""

from collections.abc import Sequence

from converter.music.grammar.bars import cut_into_bars, lay_out
from converter.music.grammar.clefs import Clefs
from converter.music.grammar.doubts import find_doubts
from converter.music.grammar.form import movement_starts, shared_bars
from converter.music.grammar.keys import settle_keys
from converter.music.grammar.measures import write_parts
from converter.music.grammar.timeline import Timeline
from converter.music.grammar.timing import time_bars
from converter.music.notation.model import PageNotation
from converter.music.parts import assign_parts
from exporters.model.score import Movement, Score


def read_piece(pages: Sequence[PageNotation]) -> Score:
    """One score from all pages. It has no bars if their staves are empty."""
    systems = [notation for page in pages for notation in page.systems]
    plan = assign_parts([each.system for each in systems], [each.clefs for each in systems])
    lines = lay_out(pages, plan.slots)
    bars = time_bars([bar for line in lines for bar in cut_into_bars(line)])
    clefs = Clefs(lines)
    keys = settle_keys([bar.printed for bar in bars], clefs, len(plan.staves))
    timeline = Timeline(bars)
    movements = movement_starts(bars)
    return Score(
        parts=tuple(write_parts(timeline, plan.staves, clefs, keys)),
        bars=tuple(shared_bars(bars, movements)),
        groups=plan.groups,
        movements=tuple(map(Movement, movements)),
        pages=tuple(page.page for page in pages),
        doubts=tuple(find_doubts(timeline)),
    )
