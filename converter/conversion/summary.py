"""The last lines: what was found, its real size, and where to look."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from converter.conversion.true_size import ratio, what_dimensions_suggest
from converter.drawing.options import OUTLINE_LAYER
from exporters.model.drawing import Drawing
from exporters.model.outline import drawn_size
from exporters.model.score import Score
from exporters.model.shapes import Circle, Polyline, Shape, Text
from exporters.units import UNITS_PER_MM

MAX_PLACES = 5
MAX_REASONS = 8  # the riskiest come first
MAX_BARS = 40


def summary(document: Drawing | Score) -> Iterator[str]:
    return _of_drawing(document) if isinstance(document, Drawing) else _of_score(document)


def _of_drawing(drawing: Drawing) -> Iterator[str]:
    shapes = [entity.shape for entity in drawing.entities]
    pieces = (p for s in shapes for p in (s.pieces if isinstance(s, Polyline) else [s]))
    kinds = Counter("label" if isinstance(p, Text) else type(p).__name__.lower() for p in pieces)
    found = ", ".join(_counted(count, kind) for kind, count in kinds.most_common())
    yield f"Found {found or 'nothing'}."
    if meant := Counter(type(each).__name__.lower() for each, _ in drawing.annotated):
        yield f"Among them: {', '.join(_counted(meant[kind], kind) for kind in sorted(meant))}."
    if outlines := drawing.layers.get(OUTLINE_LAYER):
        closed = sum(_is_closed(entity.shape) for entity in outlines)
        yield f"{_counted(closed, 'closed outline')}, {len(outlines) - closed:,} open."
    if circuit := drawing.circuit:
        parts, nets = _counted(len(circuit.parts), "part"), _counted(len(circuit.nets), "net")
        yield f"Recognised {parts} on {nets}."
    if shapes:
        size, sheet = (_pair(drawing, *each, " x ") for each in (drawn_size(shapes), drawing.size))
        unit = drawing.units
        yield f"Real size {size} {unit}, on a sheet of {sheet} {unit}, at {ratio(drawing.scale)}."
    if suggestion := what_dimensions_suggest(drawing):
        yield suggestion
    places = defaultdict(list)
    for doubt in drawing.doubts:
        places[doubt.reason].append(f"({_pair(drawing, *doubt.at, ', ')})")
    for reason, at in list(places.items())[:MAX_REASONS]:
        yield f"{_counted(len(at), 'place')} to check, {reason}: {_listed(at, MAX_PLACES)}"
    if more := sum(map(len, list(places.values())[MAX_REASONS:])):
        yield f"{_counted(more, 'more place')} to check. The app and .html show them all."


def _is_closed(shape: Shape) -> bool:
    return isinstance(shape, Circle) or (isinstance(shape, Polyline) and shape.closed)


def _of_score(score: Score) -> Iterator[str]:
    yield from score.skipped
    chords = (chord for part in score.parts for each in part.measures for chord in each.chords)
    notes = _counted(sum(len(chord.notes) for chord in chords), "note")
    length, parts = _counted(len(score.bars), "bar"), _counted(len(score.parts), "part")
    yield f"Found {notes} in {length}, for {parts}."
    if bars := list(dict.fromkeys(_bar_name(score, doubt.bar) for doubt in score.doubts)):
        yield f"{_counted(len(bars), 'bar')} to check: {_listed(bars, MAX_BARS)}"


def _bar_name(score: Score, index: int) -> str:
    """Bar numbers start again in each movement."""
    movement = sum(each.first_bar <= index for each in score.movements)
    within = f" (movement {movement})" if len(score.movements) > 1 else ""
    return f"{score.bars[index].number}{within}"


def _pair(drawing: Drawing, x: float, y: float, between: str) -> str:
    per_mm, decimals = UNITS_PER_MM[drawing.units], 2 if drawing.units == "in" else 1
    return between.join(f"{value * per_mm:z.{decimals}f}" for value in (x, y))


def _counted(count: int, noun: str) -> str:
    ending = "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{ending * (count != 1)}"


def _listed(items: Sequence[str], most: int) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
