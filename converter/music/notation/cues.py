"""Small notes that show what another player has, as against grace notes."""

from collections.abc import Iterator
from itertools import groupby

from converter.music.notation.heads import Heads
from converter.music.notation.model import Event
from converter.music.notation.scene import SPACE, Scene
from converter.music.odds import mean_chance

SMALL_CHANCE = 0.5
REST_REACH_SPACES = 1.0  # beyond the ends of a cue, for the rest that the player has meanwhile


def mark_cues(scene: Scene, events: list[Event], heads: Heads) -> None:
    """Small notes are a cue where the player rests. A keyboard's are ornaments."""
    braces = [group for group in scene.system.groups if group.symbol == "brace"]
    for staff in range(len(scene.system.staves)):
        if any(brace.first <= staff <= brace.last for brace in braces):
            continue
        own = [event for event in events if event.staff == staff and event.absent_cost > 0]
        for left, right in scene.system.bars(staff):
            bar = [event for event in own if left <= event.x < right]
            for event in _cues_in(scene, bar, heads):
                event.is_cue, event.grace = True, 0.0


def _cues_in(scene: Scene, bar: list[Event], heads: Heads) -> Iterator[Event]:
    def is_small(event: Event) -> bool:
        symbols = [heads[head] for head in event.heads if head in heads]
        is_undersized = all(scene.is_undersized(each.box, event.staff) for each in symbols)
        return bool(symbols) and is_undersized and not event.slashed

    chords, rests = [e for e in bar if e.heads], [e for e in bar if not e.heads]
    for run in (list(run) for small, run in groupby(chords, is_small) if small):
        start, end = run[0].x - REST_REACH_SPACES * SPACE, run[-1].x + REST_REACH_SPACES * SPACE
        is_alone = len(run) == len(chords)
        symbols = [heads[head] for event in run for head in event.heads]
        if not rests and (len(run) == 1 or mean_chance(symbols, "size", "small") < SMALL_CHANCE):
            continue
        if is_alone or (len(run) > 1 and any(start < rest.x < end for rest in rests)):
            yield from run
            yield from (rest for rest in rests if _is_small_rest(rest, rests))


def _is_small_rest(rest: Event, rests: list[Event]) -> bool:
    """Beside a rest for the whole bar, any other is the cue's."""
    return rest.grace > SMALL_CHANCE or rest.quarters < max(other.quarters for other in rests) == 4
