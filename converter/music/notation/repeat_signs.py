"""Signs that stand for music played again: a beat, a bar or two bars."""

from collections.abc import Iterator
from math import frexp

from converter.music import thresholds
from converter.music.notation.events import readings_of
from converter.music.notation.model import BarRepeat, Event, Reading
from converter.music.notation.scene import SPACE, Scene
from converter.symbols.evidence import Candidate

ON_BARLINE_SPACES = 1.2
BEATS = (0.5, 1.0, 2.0)
OTHER_BEAT_COST = 1.5  # of a sign's standing for more or less than the group before it
SURE_NOTE_COST = 2.0


def find_bar_repeats(scene: Scene) -> Iterator[BarRepeat]:
    for sign, staff in _signs(scene, "bar_repeat", "double_repeat", "beat_repeat"):
        line = _barline_under(scene, sign, staff)
        if line is not None:
            yield from (BarRepeat(line + side * SPACE, staff, sign.box, 2) for side in (-1, 1))
        elif sign.kind != "beat_repeat":
            yield BarRepeat(sign.x, staff, sign.box)


def with_beat_repeats(scene: Scene, events: list[Event]) -> list[Event]:
    """Each sign becomes an event without heads, as long as the group of notes before it."""
    signs = [
        Event(sign.x, staff, sign.box, (), thresholds.EVENT_PRESENCE(sign.weight) + 1.0)
        for sign, staff in _signs(scene, "beat_repeat", "double_repeat")
        if _barline_under(scene, sign, staff) is None
    ]
    signs = [sign for sign in signs if _notes_before(scene, sign, events)]
    events = [e for e in events if not any(_is_part_of(e, sign) for sign in signs)]
    slashes = [event for event in events if _is_bare_slash(event)]
    # Slashes that fill a bar, or start one, mark the beats of a rhythm part.
    if all(_notes_before(scene, slash, events) for slash in slashes):
        signs += slashes
        events = [event for event in events if event not in slashes]
    for sign in signs:
        before = _notes_before(scene, sign, events)
        group = [e for e in before if e.beam is not None and e.beam == before[-1].beam]
        sign.readings = _lengths(sum(each.quarters for each in group or before[-1:]))
        sign.heads, sign.is_repeat = (), True
    return sorted([*events, *signs], key=lambda event: event.x)


def _signs(scene: Scene, *kinds: str) -> list[tuple[Candidate, int]]:
    found = scene.of(*kinds, least=thresholds.LEAST_BAR_REPEAT)
    return [
        (s, staff) for s, staff in found if abs(s.y - scene.system.staves[staff].middle) < SPACE
    ]


def _barline_under(scene: Scene, sign: Candidate, staff: int) -> float | None:
    xs = (line.xs[staff] for line in scene.system.barlines)
    return next((x for x in xs if abs(x - sign.x) < ON_BARLINE_SPACES * SPACE), None)


def _is_part_of(event: Event, sign: Event) -> bool:
    return event.staff == sign.staff and not event.stem and sign.box.left < event.x < sign.box.right


def _is_bare_slash(event: Event) -> bool:
    is_slash = len(event.heads) == 1 and event.heads[0].shape == "slash"
    return is_slash and event.is_stemless and event.absent_cost > 0


def _notes_before(scene: Scene, sign: Event, events: list[Event]) -> list[Event]:
    """In its bar and on its staff."""
    start = max(left for left, _ in [(0.0, 0.0), *scene.system.bars(sign.staff)] if left < sign.x)
    own = (e for e in events if e.staff == sign.staff and start < e.x < sign.x and e.heads)
    return [e for e in own if e.absent_cost > SURE_NOTE_COST and e.heads[0].shape != "slash"]


def _lengths(group: float) -> tuple[Reading, ...]:
    is_dotted = frexp(group)[0] == 0.75
    likeliest = group / 1.5 if is_dotted else group
    bases = {base: OTHER_BEAT_COST * (base != likeliest) for base in BEATS}
    return readings_of(bases, {int(is_dotted): 0.0, int(not is_dotted): OTHER_BEAT_COST})
