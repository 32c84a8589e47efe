"""What plate engravers did and Verovio will not: steep beams, short stems, crowded marks."""

from random import Random

import numpy as np

from converter.music.vocabulary import ARTICULATIONS, DYNAMICS, ORNAMENTS, TUPLET_DIGITS
from tools.synth.music.outlines import bezier
from tools.synth.music.sheet import Glyph, Region, Stroke, Text, line
from tools.synth.music.svg import BeamGroup, Chord, Engraving

SHORTEST_FREE_STEM_SPACES = 1.4  # from the nearest head's centre to the innermost beam


def take_liberties(page: Engraving, random: Random) -> None:
    steepness = random.uniform(0.2, 1.6)
    alternating = random.choice((0, 0, 0.2))
    hook = random.uniform(0.45, 1.1)
    for group in page.groups:
        _recut_hooks(group, hook)
        _rebeam(group, random, steepness)
        if len(group.chords) == 2 and random.random() < alternating:
            _hollow_out(group)
    for chord in page.chords:
        _vary_chord(chord, page, random)
    _shift_marks(page, random)
    _crowd_keys(page, random)
    _stretch_words(page, random)
    _wing_repeats(page, random)
    _slope_octave_lines(page, random)
    fingered = random.choice((0, 0, 0, 0.1, 0.2, 0.4))
    slurred = random.choice((0, 0.02, 0.06))
    finger = random.choice((_finger, _finger, _finger_for_guitar))
    spread = random.choice((0, 0, 0.1, 0.3))
    for chord in (chord for chord in page.chords if chord.heads):
        if len(chord.heads) > 1 and random.random() < spread:
            _spread(chord, page, random)
        if random.random() < fingered:
            finger(chord, page, random)
        if random.random() < slurred:
            _stray_slur(chord, page, random)


def _hollow_out(group: BeamGroup) -> None:
    """Two half notes under beams are a tremolo."""
    for head in (head for chord in group.chords for head in chord.heads):
        if head.name == "head_black" and head.attributes["size"] == "full":
            head.name = "head_half"


def _recut_hooks(group: BeamGroup, share: float) -> None:
    """Change the length of the beams that meet only one stem."""
    xs = np.array([chord.stem.points[1].real for chord in group.chords if chord.stem])
    for beam in group.beams[1:]:
        gaps = np.abs(beam.points.real[:, None] - xs).min(axis=1)
        if gaps.max() > 0.3:
            fixed = beam.points[gaps.argmin()]
            beam.points[:] = fixed + share * (beam.points - fixed)


def _rebeam(group: BeamGroup, random: Random, steepness: float) -> None:
    """Tilt a beam after its notes, and bring it nearer to them."""
    stems = [chord.stem for chord in group.chords if chord.stem and chord.heads]
    if len({chord.rises for chord in group.chords}) > 1 or len(stems) < len(group.chords):
        return
    out = -1 if group.chords[0].rises else 1
    a, b = group.beams[0].points
    xs = np.array([stem.points[1].real for stem in stems])
    if min(b.real - a.real, xs[-1] - xs[0]) < 0.5:
        return
    heads = np.array([out * max(out * h.at.imag for h in c.heads) for c in group.chords])
    old_slope = (b - a).imag / (b - a).real
    follow = (heads[-1] - heads[0]) / (xs[-1] - xs[0])
    slope = np.clip(old_slope + steepness * random.random() * (follow - old_slope), -0.7, 0.7)
    scale = group.beams[0].scale
    depth = 0.85 * (max(chord.count for chord in group.chords) - 1)
    clearance = scale * (depth + SHORTEST_FREE_STEM_SPACES + random.uniform(0.1, 1.4))
    height = out * (np.max(out * (heads - slope * (xs - a.real))) + clearance)
    for stroke in group.beams + stems:
        ends = stroke.points if stroke.role == "beam" else stroke.points[1:]
        run = ends.real - a.real
        level = ends.imag - a.imag - old_slope * run
        ends.imag = height + slope * run + level


def _vary_chord(chord: Chord, page: Engraving, random: Random) -> None:
    if chord.stem is None or not chord.heads:
        return
    if chord.heads[0].attributes["size"] != "full" and chord.joint in ("flag", "end"):
        _slur_grace(chord.heads[0].at, page, random)
    if chord.joint in ("plain", "flag") and not chord.tremolo and chord.heads[0].scale > 0.9:
        longer = random.uniform(-0.8 if chord.joint == "plain" else -0.3, 0.5)
        chord.stem.points[1] += longer * (-1j if chord.rises else 1j)
        if chord.flag:
            chord.flag.at = complex(chord.stem.points[1])
    for head in chord.heads:
        # A held note shares its head with the first of a running figure.
        marks = head.attributes
        if marks["stem"] == "both" and (marks["beams_up"] == "0") != (marks["beams_down"] == "0"):
            if random.random() < 0.15:
                head.name = "head_half"
            if marks["dots"] == "0" and random.random() < 0.15:
                marks["dots"] = "1"
                lift = 0.5j if marks["on_line"] == "yes" else 0
                page.items.append(Glyph("dot", head.at + random.uniform(1.1, 1.4) - lift))


def _slur_grace(head: complex, page: Engraving, random: Random) -> None:
    if random.random() < 0.6:
        half, bow = random.uniform(0.6, 1.1), random.uniform(0.4, 0.8)
        slur = _arc(head + complex(half, random.uniform(0.3, 0.7)), half, 1j * bow)
        slur.points.imag += random.gauss(0.1, 0.3) * (slur.points.real - head.real)
        page.items.append(slur)


def _shift_marks(page: Engraving, random: Random) -> None:
    """Marks that were placed by eye stray towards the staff and into it."""
    reach = random.uniform(0, 1)
    for item in page.items:
        shift = reach * complex(random.gauss(0, 0.4), random.gauss(0, 0.6))
        if isinstance(item, Glyph):
            if item.name in DYNAMICS + TUPLET_DIGITS:
                item.at += shift
            elif item.name in ARTICULATIONS + ORNAMENTS:
                item.at += 0.3 * shift
            elif item.name == "staccato":
                item.at += 0.12 * shift
            elif item.name == "dot":
                item.at += complex(random.uniform(-0.12, 0.45) * reach, 0.1 * shift.imag)
            if item.name in TUPLET_DIGITS and random.random() < 0.3:
                bow = random.choice((-1j, 1j)) * random.uniform(1.0, 1.4)
                page.items.append(_arc(item.at, random.uniform(1, 2.2), bow))
        elif isinstance(item, Text) and item.role == "italic":
            item.at += shift


def _crowd_keys(page: Engraving, random: Random) -> None:
    """The signs of a key may overlap, and those of notes may touch their heads."""
    squeeze, nearer = random.uniform(0.72, 1.1), random.uniform(-0.1, 0.22)
    first = previous = 0j
    for item in page.items:
        if isinstance(item, Glyph) and item.attributes.get("role") == "key":
            follows = 0 < item.at.real - previous.real < 1.6 and abs(item.at - previous) < 3.5
            first, previous = first if follows else item.at, item.at
            item.at += (squeeze - 1) * (item.at - first).real
        elif isinstance(item, Glyph) and item.attributes.get("role") == "note":
            item.at += nearer


def _stretch_words(page: Engraving, random: Random) -> None:
    """Dashes trail after "cresc.", and hyphens lie on the baseline of lyrics."""
    drop = random.choice((0, 0.5j))
    for item in list(page.items):
        if isinstance(item, Text) and item.role == "italic" and random.random() < 0.25:
            start, pitch = item.at + 0.45 * item.size * len(item.words) + 1, random.uniform(2, 7)
            for place in start + pitch * np.arange(random.randint(2, 6)):
                page.items.append(Text(random.choice("--_"), place, item.size, role="bold"))
        elif isinstance(item, Stroke) and item.role == "block" and item.scale < 0.2:
            item.points += drop


def _slope_octave_lines(page: Engraving, random: Random) -> None:
    for item in page.items:
        if (
            isinstance(item, Stroke)
            and item.role == "bracket"
            and item.dashed
            and random.random() < 0.4
        ):
            run = item.points.real - item.points.real.min()
            item.points.imag += random.uniform(-3, 1.5) * run / max(run.max(), 12)


def _wing_repeats(page: Engraving, random: Random) -> None:
    """Old repeat signs have slanting strokes above and below the staff."""
    for item in list(page.items):
        if isinstance(item, Region) and "repeat" in item.name and random.random() < 0.3:
            side = -1 if item.name.endswith("end") else 1
            for height in (-3.1, -2.5, 2.5, 3.1):
                root, wing = item.at + 1j * height, complex(1.4 * side, np.sign(height) * 0.5)
                page.items.append(line("block", root - 0.3 * wing, root + 0.7 * wing, scale=0.28))


def _arc(centre: complex, half_width: float, bow: complex) -> Stroke:
    a, d = centre - half_width + 0.2 * bow, centre + half_width + 0.2 * bow
    b, c = a + half_width / 2 + bow, d - half_width / 2 + bow
    return Stroke("slur", bezier(a, b, c, d, np.linspace(0, 1, 12)))


def _finger(chord: Chord, page: Engraving, random: Random) -> None:
    out = -1 if random.random() < 0.7 else 1
    edge = max(out * head.at.imag for head in chord.heads) + 0.5
    if chord.stem is not None:
        edge = max(edge, out * chord.stem.points[1].imag)
    if random.random() < 0.4:
        edge = max(edge, out * chord.heads[0].context[0].imag + 2)
    at = complex(chord.heads[0].at.real, out * (edge + random.uniform(0.75, 1.3)))
    if random.random() < 0.1:
        at = chord.heads[0].at + complex(random.choice((-1.4, 1.4)), random.uniform(-1, 1))
    for rank in range(random.randint(1, min(3, len(chord.heads)))):
        if _is_clear(place := at + 1.35j * out * rank, page):
            page.items.append(Glyph(f"finger_{random.choice('011112222333344445555')}", place))


def _finger_for_guitar(chord: Chord, page: Engraving, random: Random) -> None:
    """The left hand's digits stand where accidentals do, and the right hand's letters above."""
    for head in chord.heads:
        place = head.at - random.uniform(1.25, 1.9) + 1j * random.gauss(0, 0.15)
        if head.attributes["accidental"] != "none":
            place -= 1.3
        if _is_clear(place, page):
            page.items.append(Glyph(f"finger_{random.choice('0011223344')}", place))
    if chord.stem is not None and random.random() < 0.7:
        out, letters = (-1j, "imamimp") if chord.rises else (1j, "ppim")
        place = complex(chord.stem.points[1]) + out * random.uniform(0.9, 1.4)
        if _is_clear(place, page, 1.5):
            page.items.append(Glyph(f"pluck_{random.choice(letters)}", place))


def _spread(chord: Chord, page: Engraving, random: Random) -> None:
    """An arpeggio's line, often hard against the accidentals."""
    places = np.array([head.at for head in chord.heads])
    signs = sum(head.attributes["accidental"] != "none" for head in chord.heads)
    x = places.real.min() - random.uniform(1.2, 1.7) - 1.15 * min(signs, 2)
    top = complex(x, places.imag.min() - random.uniform(0.3, 1))
    foot = complex(x, places.imag.max() + random.uniform(0.3, 1))
    middle = (foot + top) / 2
    waves = (item for item in page.items if isinstance(item, Region) and item.name == "arpeggio")
    if _is_clear(middle, page, 0.9) and all(abs(wave.at - middle) > 4 for wave in waves):
        page.items += [line("wave", foot, top), Region("arpeggio", middle, (top - 0.3, foot + 0.3))]


def _is_clear(place: complex, page: Engraving, reach: float = 1.2) -> bool:
    return all(abs(item.at - place) > reach for item in page.items if isinstance(item, Glyph))


def _stray_slur(chord: Chord, page: Engraving, random: Random) -> None:
    """A slur that cuts through whatever is in its way."""
    out = random.choice((-1j, 1j))
    start = chord.heads[0].at + out * random.uniform(1.2, 3)
    span = complex(random.uniform(5, 20), random.gauss(0, 2))
    bow = out * random.uniform(1, 3.5)
    b, c = start + 0.25 * span + bow, start + 0.75 * span + bow
    page.items.append(Stroke("slur", bezier(start, b, c, start + span, np.linspace(0, 1, 20))))
