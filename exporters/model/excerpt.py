"""Cutting some bars out of a score, and joining one such excerpt to another."""

from dataclasses import dataclass, replace

from exporters.model.score import Bar, Clef, ClefChange, Measure, Metre, Part, Score


@dataclass(frozen=True)
class InForce:
    """The signatures that hold at a barline, from the bars before it."""

    metre: Metre | None
    keys: tuple[int | None, ...]  # of each part
    clefs: tuple[dict[int, Clef], ...]  # of each part, by staff
    staff_keys: tuple[tuple[int, ...], ...]  # of each part, where its staves differ


def in_force(score: Score, before: int) -> InForce:
    earlier = [part.measures[:before] for part in score.parts]
    keyed = [next((m for m in reversed(own) if m.key is not None), Measure()) for own in earlier]
    return InForce(
        next((bar.metre for bar in reversed(score.bars[:before]) if bar.metre), None),
        tuple(measure.key for measure in keyed),
        tuple({c.staff: c.clef for measure in own for c in measure.clefs} for own in earlier),
        tuple(measure.staff_keys for measure in keyed),
    )


def excerpt(score: Score, bars: range) -> Score:
    """A score of its own, whose first bar restates the metre, keys and clefs that are in force."""
    held = in_force(score, bars.start)
    first, *rest = score.bars[bars.start : bars.stop]
    parts = []
    for index, part in enumerate(score.parts):
        opening, *others = part.measures[bars.start : bars.stop]
        parts.append(replace(part, measures=(_restated(opening, held, index), *others)))
    movements = (each for each in score.movements if each.first_bar in bars)
    return replace(
        score,
        bars=(replace(first, metre=first.metre or _unprinted(held.metre)), *rest),
        parts=tuple(parts),
        movements=tuple(replace(each, first_bar=each.first_bar - bars.start) for each in movements),
        corrections=(),
        readings=None,
        doubts=tuple(replace(d, bar=d.bar - bars.start) for d in score.doubts if d.bar in bars),
    )


def joined(earlier: Score, later: Score) -> Score:
    """Both have the same parts and pages. Bar numbers run on, and no signature is restated."""
    count = len(earlier.bars)
    held = in_force(earlier, count)
    movements = {each.first_bar for each in later.movements}
    bars: list[Bar] = []
    number = earlier.bars[-1].number
    for index, bar in enumerate(later.bars):
        number = number * (index not in movements) + bar.counted
        bars.append(replace(bar, number=number))
    if bars[0].metre == _unprinted(held.metre):
        bars[0] = replace(bars[0], metre=None)
    return replace(
        earlier,
        bars=(*earlier.bars, *bars),
        parts=tuple(
            _joined_part(*pair, held, index)
            for index, pair in enumerate(zip(earlier.parts, later.parts, strict=True))
        ),
        movements=(
            *earlier.movements,
            *(replace(each, first_bar=each.first_bar + count) for each in later.movements),
        ),
        doubts=(*earlier.doubts, *(replace(each, bar=each.bar + count) for each in later.doubts)),
        skipped=tuple(dict.fromkeys((*earlier.skipped, *later.skipped))),
    )


def _unprinted(metre: Metre | None) -> Metre | None:
    return metre and Metre(metre.beats, metre.unit, printed=False)


def _restated(measure: Measure, held: InForce, part: int) -> Measure:
    stated = {change.staff for change in measure.clefs if not change.onset}
    carried = (ClefChange(c, staff) for staff, c in held.clefs[part].items() if staff not in stated)
    if measure.key is None:
        measure = replace(measure, key=held.keys[part], staff_keys=held.staff_keys[part])
    return replace(measure, clefs=(*carried, *measure.clefs))


def _joined_part(earlier: Part, later: Part, held: InForce, part: int) -> Part:
    first, *rest = later.measures
    if (first.key, first.staff_keys) == (held.keys[part], held.staff_keys[part]):
        first = replace(first, key=None, staff_keys=())
    clefs = (c for c in first.clefs if c.onset or c.clef != held.clefs[part].get(c.staff))
    measures = (*earlier.measures, replace(first, clefs=tuple(clefs)), *rest)
    return replace(earlier if earlier.name else later, measures=measures)
