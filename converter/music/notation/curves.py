"""Ties and slurs, followed as segments."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from converter.music.notation.heads import Heads
from converter.music.notation.model import Arc, Event, Head
from converter.music.notation.scene import SPACE, Scene
from converter.runtime.arrays import Gray, Mask, Points
from converter.strokes.tracking import LineModel, track_segments
from exporters.model.score import Side

CURVE = LineModel(
    max_thickness=0.9 * SPACE,
    min_length=0.7 * SPACE,
    max_gap=0.8 * SPACE,
    max_covered=4 * SPACE,
    bend=0.05,
    max_slope=2.0,
)
FAINT = 80  # of 255
DARK = 160  # of 255, on the page
MAX_JOIN_SPACES = 5.0
MAX_BRIDGE_SPACES = 60.0
PIER_SPACES = 4  # of each half of a long slur, from which its middle is guessed
MAX_PIER_MISFIT_SPACES = 0.15  # from the arch through both
BRIDGED_SHARE = 0.93  # of that guess, which must lie on ink
TIE_REACH_SPACES = 2.6  # from a head's centre to the tie's end, past a dot or a second
TIE_RISE_SPACES = 1.4
TIE_OVERHANG_SPACES = 0.7  # of the tie's end, past its head's centre
MIN_OPEN_TIE_CHANCE = 0.4  # that a head is tied, where the other head is in another system
OWN_CHORD_SPACES = 1.2  # a chord this near to a tied head sounds with it
MAX_ANCHOR_COST = 5.5
LOST_END_SPACES = 0.7  # a slur tapers, and the mask fades before it does
MIN_SLUR_SPACES = 0.9  # from a grace note
MIN_PLAIN_SLUR_SPACES = 1.4
EDGE_SPACES = 2.0  # a curve that ends this near to the end of its system goes on
LEAVING_SPACES = 0.9  # past the last chord, for a curve that goes on
ENTERING_SPACES = 1.2  # before the first chord, for one that comes from the system before


@dataclass(frozen=True, eq=False)
class Bow:
    points: Points  # from left to right

    @cached_property
    def start(self) -> complex:
        return complex(self.points[0])

    @cached_property
    def end(self) -> complex:
        return complex(self.points[-1])

    @cached_property
    def bulge(self) -> float:
        """How far it hangs below its chord, on average."""
        return float(self.points.imag.mean() - (self.start.imag + self.end.imag) / 2)

    @property
    def side(self) -> Side:
        """A slur bulges away from its notes."""
        return "above" if self.bulge < 0 else "below"

    def slope(self, at_end: bool) -> float:
        part = self.points[-int(SPACE) :] if at_end else self.points[: int(SPACE)]
        chord = part[-1] - part[0]
        return float(chord.imag / chord.real)


def thin_lines(masks: Mapping[str, Gray]) -> Gray:
    """Slurs, ties and hairpins together."""
    slurs, hairpins = masks["slur"], masks["hairpin"]
    return slurs + np.minimum(hairpins, 255 - slurs)


def _crests(mask: Gray) -> Mask:
    """The middle of each line, two pixels thick, since a mask's own thickness comes and goes."""
    rows, columns = np.nonzero(mask[3:-3] > FAINT)
    window = mask[rows + np.arange(7)[:, None], columns].astype(np.int32)
    above, own, below = (np.array([1, 2, 2, 2, 1]) @ window[top : top + 5] for top in range(3))
    crest = (own >= above) & (own > below)
    crests = np.zeros(mask.shape, np.bool_)
    crests[rows[crest] + np.array([[3], [4]]), columns[crest]] = True
    return crests


def follow_curves(mask: Gray) -> list[Bow]:
    segments = track_segments(_crests(mask), CURVE, "horizontal")
    curves: list[Bow] = []
    for segment in sorted(segments, key=lambda segment: segment.points[0].real):
        piece = Bow(segment.points)
        misfits = [_join_cost(curve, piece) for curve in curves]
        if misfits and min(misfits) < 1:
            index = int(np.argmin(misfits))
            curves[index] = Bow(np.concatenate([curves[index].points, piece.points]))
        else:
            curves.append(piece)
    return curves


def _join_cost(left: Bow, right: Bow) -> float:
    """Below 1 for two pieces of one curve. Two slurs that share a note meet in a cusp instead."""
    gap = right.start - left.end
    if not -0.5 * SPACE < gap.real < MAX_JOIN_SPACES * SPACE or abs(gap.imag) > 3 * SPACE:
        return np.inf
    leaving, arriving = left.slope(at_end=True), right.slope(at_end=False)
    offset = abs(gap.imag - gap.real * (leaving + arriving) / 2)
    bends_on = (arriving - leaving) * left.bulge < 0
    turn = abs(leaving - arriving) / (0.6 if bends_on else 0.3)
    return max(offset / (0.4 * SPACE + 0.05 * gap.real), turn)


def bridged(curves: list[Bow], gray: Gray) -> list[Bow]:
    """Join the halves of long slurs. Their middles are so straight that the mask lacks them."""
    joined: list[Bow] = []
    for right in sorted(curves, key=lambda curve: curve.start.real):
        for index, left in enumerate(joined):
            if (middle := _bridge(left, right, gray)) is not None:
                joined[index] = Bow(np.concatenate([left.points, middle, right.points]))
                break
        else:
            joined.append(right)
    return joined


def _bridge(left: Bow, right: Bow, gray: Gray) -> Points | None:
    gap, pier = right.start - left.end, round(PIER_SPACES * SPACE)
    if not 0 < gap.real < MAX_BRIDGE_SPACES * SPACE or abs(gap.imag) > SPACE + gap.real / 4:
        return None
    if min(len(left.points), len(right.points)) < pier:
        return None
    piers = np.concatenate([left.points[-pier:], right.points[:pier]])
    arch = np.polynomial.Polynomial.fit(piers.real, piers.imag, 2)
    if np.abs(arch(piers.real) - piers.imag).max() > MAX_PIER_MISFIT_SPACES * SPACE:
        return None
    xs = np.arange(left.end.real + 1, right.start.real)
    ys = arch(xs)
    rows = (np.rint(ys).astype(int) + np.arange(-2, 3)[:, None]).clip(0, len(gray) - 1)
    is_inked = gray[rows, xs.astype(int)].min(axis=0, initial=255) < DARK
    return xs + 1j * ys if is_inked.sum() >= BRIDGED_SHARE * len(xs) else None


def read_curves(scene: Scene, curves: list[Bow], heads: Heads, events: list[Event]) -> list[Arc]:
    """Mark the heads that are tied, and return the other curves as slurs."""
    for head, symbol in heads.items():
        head.tie_out = symbol.chance("tie_start", "yes")
        head.tie_in = symbol.chance("tie_end", "yes")
    chords = [event for event in events if event.heads and event.absent_cost > 0]
    tied: set[Head] = set()
    arcs = []
    for curve in sorted(curves, key=lambda curve: len(curve.points)):
        if pair := _tied_pair(scene, curve, chords, tied):
            left, right = pair
            if left:
                tied.add(left)
                left.tie_out = 0.5 + max(left.tie_out, left.fret is not None) / 2
            if right:
                right.tie_in = 0.5 + right.tie_in / 2
        elif arc := _slur(scene, curve, chords):
            arcs.append(arc)
    return arcs


def _tie_misfit(head: Head, end: complex, inwards: int) -> float:
    across, rise = (end.real - head.x) * inwards / SPACE, abs(end.imag - head.y) / SPACE
    if -TIE_OVERHANG_SPACES < across < TIE_REACH_SPACES and rise < TIE_RISE_SPACES:
        return abs(across - 0.5) / 2 + abs(rise - 0.4)
    return np.inf


def _tied_pair(
    scene: Scene, curve: Bow, chords: list[Event], tied: set[Head]
) -> tuple[Head | None, Head | None] | None:
    """The two heads of one pitch that a curve joins. One is None at the edge of a system."""
    if abs(curve.start.imag - curve.end.imag) > SPACE:
        return None
    reach = (TIE_REACH_SPACES + 1.5) * SPACE
    chords_near = (c for c in chords if curve.start.real - reach < c.x < curve.end.real + reach)
    heads = [head for chord in chords_near for head in chord.heads]
    untied = [head for head in heads if head not in tied]
    lefts = [(m, h) for h in untied if (m := _tie_misfit(h, curve.start, 1)) < np.inf]
    rights = [(m, h) for h in heads if (m := _tie_misfit(h, curve.end, -1)) < np.inf]
    options: list[tuple[float, Head | None, Head | None]] = [
        (start + end - left.tie_out - right.tie_in, left, right)
        for start, left in lefts
        for end, right in rights
        if (left.staff, left.step, left.fret) == (right.staff, right.step, right.fret)
        and right.x - left.x > SPACE
        and not _struck_between(left, right, chords)
    ]
    if _leaves_system(scene, curve, chords):
        options += [
            (misfit, left, None) for misfit, left in lefts if left.tie_out > MIN_OPEN_TIE_CHANCE
        ]
    if _enters_system(curve, chords):
        options += [
            (misfit, None, right) for misfit, right in rights if right.tie_in > MIN_OPEN_TIE_CHANCE
        ]
    return min(options, key=lambda option: option[0])[1:] if options else None


def _struck_between(left: Head, right: Head, chords: list[Event]) -> bool:
    """Whether the voice of a head has another note before the head that it seems tied to."""
    stems = {chord.stem for chord in chords if left in chord.heads}
    return any(
        chord.staff == left.staff and chord.stem in stems and not chord.is_grace
        for chord in chords
        if left.x + OWN_CHORD_SPACES * SPACE < chord.x < right.x - OWN_CHORD_SPACES * SPACE
    )


def _leaves_system(scene: Scene, curve: Bow, chords: list[Event]) -> bool:
    staff = scene.nearest_staff(curve.end.imag)
    last = max((chord.x for chord in chords if chord.staff == staff), default=0.0)
    edge = min(scene.system.right, *(b.x for b in scene.system.barlines if b.x > last), np.inf)
    return curve.end.real > max(edge - EDGE_SPACES * SPACE, last + LEAVING_SPACES * SPACE)


def _enters_system(curve: Bow, chords: list[Event]) -> bool:
    return (
        curve.start.real < min((chord.x for chord in chords), default=0.0) - ENTERING_SPACES * SPACE
    )


def _anchor_cost(chord: Event, end: complex, side: Side) -> float:
    """How far a slur's end is from a chord's outer head or from the tip of its stem."""
    outer = chord.heads[-1] if side == "above" else chord.heads[0]
    anchors = [complex(outer.x, outer.y)]
    if chord.stem == ("up" if side == "above" else "down"):
        anchors += [chord.tip, (chord.tip + complex(chord.tip.real, outer.y)) / 2]
    costs = []
    for anchor in anchors:
        away = (anchor.imag - end.imag) / SPACE * (1 if side == "above" else -1)
        costs.append(
            abs(end.real - anchor.real) / SPACE + (0.45 * away if away > 0 else -1.5 * away)
        )
    return min(costs)


def _anchor(chords: list[Event], end: complex, side: Side) -> Event | None:
    near = (chord for chord in chords if abs(chord.x - end.real) < MAX_ANCHOR_COST * SPACE)
    costs = {chord: _anchor_cost(chord, end, side) for chord in near}
    best = min(costs, key=costs.__getitem__, default=None)
    return best if best and costs[best] < MAX_ANCHOR_COST else None


def _slur(scene: Scene, curve: Bow, chords: list[Event]) -> Arc | None:
    if abs(curve.end - curve.start) < MIN_SLUR_SPACES * SPACE:
        return None
    enters, leaves = _enters_system(curve, chords), _leaves_system(scene, curve, chords)
    lost = min(LOST_END_SPACES * SPACE, len(curve.points) / 10)
    first = None if enters else _anchor(chords, curve.start - lost, curve.side)
    later = [chord for chord in chords if first is None or chord.x > first.x + SPACE / 2]
    last = None if leaves else _anchor(later, curve.end + lost, curve.side)
    anchored = first or last
    if anchored is None or not (first or enters) or not (last or leaves):
        return None
    short = abs(curve.end - curve.start) < MIN_PLAIN_SLUR_SPACES * SPACE
    if short and first and last and not (first.is_grace or last.is_grace):
        return None
    return Arc(
        first.serial if first else None, last.serial if last else None, anchored.staff, curve.side
    )
