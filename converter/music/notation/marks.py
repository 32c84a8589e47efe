"""Articulations, ornaments, fingerings, dynamics and other signs that need no following."""

from collections import defaultdict
from collections.abc import Iterator

from converter.geometry.boxes import Box, covered, holds
from converter.music import thresholds
from converter.music.layout.model import System
from converter.music.notation.model import Event, Sign
from converter.music.notation.scene import SPACE, Scene
from converter.music.odds import share
from converter.music.vocabulary import DYNAMICS, FINGERINGS, HEADS, PLUCKS
from converter.symbols.evidence import Candidate
from exporters.model.score import Direction, Mark, MarkKind, Side

# Each class with its mark, and how far above or below its chord it may stand, in spaces.
CHORD_MARKS: dict[str, tuple[MarkKind, float]] = {
    "staccato": ("staccato", 3.5),
    "staccatissimo": ("staccatissimo", 4.0),
    "tenuto": ("tenuto", 3.0),
    "accent": ("accent", 6.0),
    "marcato": ("strong-accent", 6.0),
    "fermata": ("fermata", 8.0),
    "up_bow": ("up-bow", 6.0),
    "down_bow": ("down-bow", 6.0),
    "trill": ("trill-mark", 7.0),
    "mordent": ("mordent", 7.0),
    "inverted_mordent": ("inverted-mordent", 7.0),
    "turn": ("turn", 7.0),
    "inverted_turn": ("inverted-turn", 7.0),
    **dict.fromkeys(FINGERINGS, ("fingering", 6.0)),
    **dict.fromkeys(PLUCKS, ("pluck", 6.0)),
}
SIGNS = {
    "pedal_down": Direction("pedal", side="below"),
    "pedal_up": Direction("pedal", side="below", edge="stop"),
    "segno": Direction("segno"),
    "coda": Direction("coda"),
}
# The end of a slur or of a ledger line looks like a small mark, and so does part of a letter.
OTHER_INK = ("slur", "hairpin", "ledger", "text")
OTHER_INK_SHARE = 0.6
DOT_LIKE = ("staccato", "staccatissimo")
MAX_SHIFT_SPACES = 0.8  # sideways from a chord, beyond the mark's own half width
MAX_TURN_SHIFT_SPACES = 4.0  # a turn may stand between two notes
MAX_ARPEGGIO_GAP_SPACES = 4.0
ROLLED_TOGETHER_SPACES = 1.3  # from the first chord after an arpeggio to others that share it
MAX_FINGER_GAP_SPACES = 1.6
MAX_FINGER_RISE_SPACES = 0.6
ABOVE_NEXT_SHARE = 0.7  # of the gap between two staves; a dynamic further down is the lower's


def attach_marks(scene: Scene, events: list[Event], accents: list[Candidate]) -> None:
    """`accents` were found by their shape, and may be among the scene's symbols too."""
    real = [event for event in events if event.absent_cost > 0]
    symbols = list(_believed(scene, *CHORD_MARKS))
    symbols += [a for a in accents if not any(covered(a.box, s.box) > 0.5 for s in symbols)]
    fingered = _fingered_from_the_left([s for s in symbols if s.kind in FINGERINGS], real)
    for symbol in symbols:
        kind, reach = CHORD_MARKS[symbol.kind]
        hosts = [event for event in real if event.heads or kind == "fermata"]
        if host := fingered.get(symbol.box) or _host(symbol, hosts, reach):
            text = symbol.kind[-1] if kind in ("fingering", "pluck") else ""
            _add(host, Mark(kind, "above" if symbol.y < host.y else "below", text))
    for chord in _arpeggiated(scene, real):
        _add(chord, Mark("arpeggiate"))
    for symbol, staff in scene.of("breath", least=thresholds.LEAST_MARK):
        if before := [e for e in real if e.staff == staff and e.heads and e.x < symbol.x]:
            _add(before[-1], Mark("breath-mark", "above"))


def _believed(scene: Scene, *kinds: str) -> Iterator[Candidate]:
    """The surest first."""
    for symbol, _ in sorted(
        scene.of(*kinds, least=thresholds.LEAST_MARK), key=lambda s: -s[0].weight
    ):
        centre = complex(symbol.x, symbol.y)
        masks = OTHER_INK[:-1] if symbol.kind in FINGERINGS + PLUCKS else OTHER_INK
        other = max(scene.along(mask, centre - 2, centre + 2).mean() for mask in masks)
        if symbol.weight * (1 - OTHER_INK_SHARE * other) >= thresholds.LEAST_MARK:
            yield symbol


def _add(event: Event, mark: Mark) -> None:
    rivals = DOT_LIKE if mark.kind in DOT_LIKE else (mark.kind,)
    if not any(other.kind in rivals and other.text == mark.text for other in event.marks):
        event.marks.append(mark)


def _host(mark: Candidate, events: list[Event], reach: float) -> Event | None:
    most = MAX_SHIFT_SPACES + (mark.box.right - mark.box.left) / 2 / SPACE
    costs = {}
    for event in events:
        if abs(event.x - mark.x) > MAX_TURN_SHIFT_SPACES * SPACE:
            continue
        stem_x = event.tip.real if event.stem else event.x
        shift = min(abs(mark.x - event.x), abs(mark.x - stem_x)) / SPACE
        follows = "turn" in mark.kind and 0 < mark.x - event.x < MAX_TURN_SHIFT_SPACES * SPACE
        if shift > most and not follows:
            continue
        ends = [event.box.top, event.box.bottom]
        from_heads = max(ends[0] - mark.y, mark.y - ends[1]) / SPACE
        ends += [event.tip.imag] if event.stem else []
        rise = max(min(ends) - mark.y, mark.y - max(ends), 0.0) / SPACE
        if rise < reach and (from_heads > 0 or mark.kind in FINGERINGS):
            costs[event] = rise + 2 * shift + 0.1 * from_heads + event.is_grace
    return min(costs, key=costs.__getitem__, default=None)


def _fingered_from_the_left(digits: list[Candidate], events: list[Event]) -> dict[Box, Event]:
    """The chord after each digit, where most of them stand before a head, as for the guitar."""
    hosts = {
        digit.box: event
        for digit in digits
        for event in reversed(events)
        if 0 < event.box.left - digit.x < MAX_FINGER_GAP_SPACES * SPACE + event.lead
        and any(abs(head.y - digit.y) < MAX_FINGER_RISE_SPACES * SPACE for head in event.heads)
    }
    return hosts if len(hosts) > max(len(digits) / 2, 1) else {}


def _arpeggiated(scene: Scene, events: list[Event]) -> list[Event]:
    """A wavy line has no clear middle, so its weight is spread over several candidates."""
    weights: dict[Event, float] = defaultdict(float)
    for wave, _ in scene.of("arpeggio"):
        for chord in _rolled(wave, events):
            weights[chord] += wave.weight * share(wave, "arpeggio")
    return [chord for chord, weight in weights.items() if weight >= thresholds.LEAST_MARK]


def _rolled(wave: Candidate, events: list[Event]) -> list[Event]:
    beside = [
        event
        for event in events
        if event.heads
        and not event.is_grace
        and 0 < event.x - wave.x < MAX_ARPEGGIO_GAP_SPACES * SPACE + event.lead
        and event.box.top < wave.box.bottom
        and event.box.bottom > wave.box.top
    ]
    return [event for event in beside if event.x - beside[0].x < ROLLED_TOGETHER_SPACES * SPACE]


def dynamics_staff(scene: Scene, y: float) -> tuple[int, Side]:
    """Dynamics go under their staff, except above a singer's, where the words are below."""
    staves = scene.system.staves
    index = sum(staff.middle < y for staff in staves) - 1
    if index < 0:
        return 0, "above"
    if index + 1 < len(staves):
        gap = staves[index + 1].top - staves[index].bottom
        is_low = y - staves[index].bottom > ABOVE_NEXT_SHARE * gap
        if is_low and not _parts_two_players(scene.system, index):
            return index + 1, "above"
    return index, "below"


def _parts_two_players(system: System, gap: int) -> bool:
    """Barlines run through the gaps of a bracket of instruments, and never through a singer's."""
    in_bracket = any(g.symbol == "bracket" and g.first <= gap < g.last for g in system.groups)
    return in_bracket and any(system.barred_through[gap : gap + 1])


def find_signs(scene: Scene) -> list[Sign]:
    heads = [complex(head.x, head.y) for head, _ in scene.of(*HEADS, least=thresholds.SURE)]
    signs = []
    for symbol, staff in scene.of(*SIGNS, least=thresholds.LEAST_MARK):
        lines = scene.system.staves[staff]
        if lines.top < symbol.y < lines.bottom or any(holds(symbol.box, at) for at in heads):
            continue  # it is a rest, a blotted sharp, or notes on ledger lines
        signs.append(Sign(symbol.x, staff, SIGNS[symbol.kind], symbol.box))
    for symbol, _ in scene.of(*DYNAMICS, least=thresholds.LEAST_MARK):
        if symbol.weight * share(symbol, *DYNAMICS) < thresholds.LEAST_MARK:
            continue
        staff, side = dynamics_staff(scene, symbol.y)
        direction = Direction("dynamics", side=side, text=symbol.kind.removeprefix("dynamic_"))
        signs.append(Sign(symbol.x, staff, direction, symbol.box))
    return signs
