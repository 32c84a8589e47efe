"""The stages of the spelling level, which are the last to need a page's pixels."""

from collections.abc import Sequence
from dataclasses import replace

from converter.music import thresholds
from converter.music.ids import EVENT_STEP
from converter.music.layout.model import Layout, System
from converter.music.notation.accidentals import attach_accidentals
from converter.music.notation.beam_counts import count_beams
from converter.music.notation.beams import join_beams
from converter.music.notation.cues import mark_cues
from converter.music.notation.curves import Bow, bridged, follow_curves, read_curves, thin_lines
from converter.music.notation.events import chord_events, rest_events
from converter.music.notation.hairpins import Hairpin, hairpin_spans, split_hairpins
from converter.music.notation.heads import find_heads
from converter.music.notation.lines import (
    follow_brackets,
    octave_spans,
)
from converter.music.notation.marks import attach_marks, find_signs
from converter.music.notation.model import PageNotation, SystemNotation
from converter.music.notation.multi_rests import find_multi_rests
from converter.music.notation.placing import split_into_scenes
from converter.music.notation.repeat_signs import find_bar_repeats, with_beat_repeats
from converter.music.notation.scene import MIDDLE_STEP, SPACE, Scene
from converter.music.notation.signatures import (
    find_clefs,
    find_key_accidentals,
    find_metres,
)
from converter.music.notation.stems import gather_chords
from converter.music.notation.tablature import read_tablature
from converter.music.notation.tremolos import join_alternating
from converter.music.notation.tuplets import attach_tuplets, without_tuplet_arcs
from converter.music.notation.voltas import find_voltas
from converter.music.vocabulary import HEADS
from converter.strokes.tracking import Segment
from converter.symbols.evidence import Evidence
from exporters.model.score import ScorePage

# A slur bulges away from its notes, so they lie about this far to the other side of its ends.
SLUR_LEAN_SPACES = 2.0


def read_notation(layout: Layout, evidence: Evidence) -> PageNotation:
    printed, layout = layout.systems, replace(layout, systems=tuple(map(_widened, layout.systems)))
    lines = thin_lines(evidence.masks)
    heads = [
        complex(head.x, head.y) for head in evidence.of(*HEADS) if head.weight > thresholds.LIKELY
    ]
    hairpins, curves = split_hairpins(layout.page, lines, follow_curves(lines), heads)
    curves = bridged(curves, layout.page.gray)
    brackets = follow_brackets(evidence.masks["bracket"])
    systems = tuple(
        _read_system(
            scene,
            [c for c in curves if _nearest(layout.systems, _notes_height(c)) is scene.system],
            [h for h in hairpins if _nearest(layout.systems, h.y) is scene.system],
            brackets,
        )
        for scene in split_into_scenes(layout, evidence)
    )
    systems = tuple(map(_as_printed, systems, printed))
    page = layout.page
    return PageNotation(ScorePage(page.source, page.number, page.scan_size), page.warp, systems)


def _widened(system: System) -> System:
    """Signs stand about a lone line as they do about the middle one of five."""
    return replace(system, staves=tuple(staff.widened(5) for staff in system.staves))


def _as_printed(notation: SystemNotation, system: System) -> SystemNotation:
    for head in {head for event in notation.events for head in event.heads}:
        head.step -= MIDDLE_STEP * (system.staves[head.staff].lines == 1)
    return replace(notation, system=system)


def _read_system(
    scene: Scene, curves: list[Bow], hairpins: list[Hairpin], brackets: list[Segment]
) -> SystemNotation:
    heads = find_heads(scene)
    clusters = gather_chords(scene, heads)
    beams = join_beams(scene, clusters)
    count_beams(scene, beams)
    chords = chord_events(scene, heads, clusters, beams)
    tablature = read_tablature(scene, chords)
    rests = [rest for rest in rest_events(scene, chords) if rest.staff not in tablature.doubling]
    events = sorted([*chords, *tablature.events, *rests], key=lambda event: event.x)
    events = with_beat_repeats(scene, events)
    mark_cues(scene, events, heads)
    pitched = [c for c in chords if c.heads and scene.system.staves[c.staff].kind == "pitched"]
    for number, event in enumerate(events, start=1):
        event.serial = number * EVENT_STEP
    used_accidentals = attach_accidentals(scene, heads, pitched)
    join_alternating(scene, events)
    attach_tuplets(scene, events)
    curves = without_tuplet_arcs(curves, events)
    attach_marks(scene, events, [hairpin.as_accent() for hairpin in hairpins if hairpin.is_accent])
    return SystemNotation(
        scene.system,
        events=tuple(events),
        clef_signs=tuple(find_clefs(scene)),
        key_accidentals=tuple(find_key_accidentals(scene, events, used_accidentals)),
        metres=tuple(find_metres(scene)),
        multi_rests=tuple(find_multi_rests(scene)),
        bar_repeats=tuple(find_bar_repeats(scene)),
        arcs=tuple(read_curves(scene, curves, heads, events)),
        signs=tuple(find_signs(scene)),
        spans=(*hairpin_spans(scene, hairpins), *octave_spans(scene, brackets)),
        voltas=tuple(find_voltas(scene, brackets)),
        doubling=tuple(tablature.doubling),
        frets=tuple(tablature.frets),
    )


def _notes_height(curve: Bow) -> float:
    lean = SLUR_LEAN_SPACES * SPACE * (1 if curve.side == "above" else -1)
    return (curve.start.imag + curve.end.imag) / 2 + lean


def _nearest(systems: Sequence[System], y: float) -> System:
    return min(systems, key=lambda system: max(system.top - y, y - system.bottom))
