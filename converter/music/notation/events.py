"""Chords and rests, each with the lengths that its ink allows."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from statistics import fmean

from converter.geometry.boxes import union
from converter.music import thresholds
from converter.music.notation.dots import dot_costs
from converter.music.notation.heads import Heads
from converter.music.notation.model import Event, Head, Reading
from converter.music.notation.scene import SPACE, Scene, distance_to
from converter.music.notation.stems import Cluster
from converter.music.odds import (
    chance_of,
    cost_of,
    from_cheapest,
    log_odds,
    mean_chance,
    share,
)
from converter.symbols.evidence import Candidate
from exporters.model.score import Mark, Value

REST_VALUES = {
    f"rest_{name}": 16 / 2**halvings
    for halvings, name in enumerate(
        ("long", "breve", "whole", "half", "quarter", "8th", "16th", "32nd", "64th", "128th")
    )
}
MAX_BEAMS = 5
MAX_READING_COST = 7.5
MAX_READINGS = 5
MAX_REST_REACH_SPACES = 4.0
MAX_REST_DOT_GAP_SPACES, MAX_REST_DOT_RISE_SPACES = 1.3, 1.2
MAX_FLAG_OFFSET_SPACES = 0.7  # from a rest to where a chord's flag would be
# A beam's end is not the only ink that looks like one, nor is a flag always found.
UNJOINED_BEAM_COST = 2.0
DEPTH_DEVIATION = 0.35  # of the depth of a stack of beams, in beams
STEMLESS_COST = 3.0
MIN_TREMOLO_HOLLOW_CHANCE, MIN_TREMOLO_BEAMLESS_COST = 0.55, 2  # hollow heads under a beam
LOST_HOOK_COST = 1.8  # a rest's second hook often runs into a staff line
PLAIN_SMALLNESS = 0.02  # the chance of being small that the detector gives an ordinary head
UNDERSIZED_ODDS = 1.5  # gained by a likely grace note whose heads also measure small
MIN_CHANT_NOTES, MIN_CHANT_SHARE = 5, 0.75
CHANT_VALUES = {"head_black": 1.0, "head_half": 2.0}
MIN_CHORDS_TO_COMPARE = 12
BEAT_COSTS = {1.0: 0.0, 2.0: 2.5, 0.5: 3.0}


def chord_events(
    scene: Scene, heads: Heads, clusters: list[Cluster], groups: list[list[Cluster]]
) -> list[Event]:
    beam_of = {cluster: number for number, group in enumerate(groups) for cluster in group}
    for cluster in clusters:
        least = min(thresholds.LEAST_CHORD_HEAD, max(head.weight for head in cluster.heads))
        cluster.heads = [head for head in cluster.heads if head.weight >= least]
    dots = dot_costs(scene, heads, clusters, beam_of)
    small = {cluster: _smallness(cluster, heads) for cluster in clusters}
    undersized = {c for c in clusters if scene.is_undersized(c.heads[0].box, c.heads[0].staff)}
    usual = _usual_smallness([small[c] for c in clusters if c not in undersized])
    events = []
    for cluster in clusters:
        beam = beam_of.get(cluster)
        # All notes under one beam are grace notes, or none is.
        company = [cluster] if beam is None else groups[beam]
        odds = log_odds(fmean(small[member] for member in company)) - usual
        grace = chance_of(odds + UNDERSIZED_ODDS * (odds > 0 and undersized.issuperset(company)))
        pair = company if len(company) == 2 else [cluster]
        hollow = fmean(share(heads[head], "head_half") for each in pair for head in each.heads)
        events.append(_chord_event(cluster, heads, dots[cluster], beam, grace, hollow))
    for event in events:
        if event.stem is None and all(head.shape == "slash" for head in event.heads):
            _as_beat(event, heads[event.heads[0]])
    return _as_chant(events, heads) if _is_chant(clusters, heads) else events


def _as_beat(event: Event, symbol: Candidate) -> None:
    """A filled slash without a stem is one beat, of whatever metre."""
    if symbol.kind == "head_black":
        event.readings, event.is_stemless = readings_of(BEAT_COSTS, {0: 0.0, 1: 2.0}), True
        event.absent_cost = thresholds.EVENT_PRESENCE(symbol.weight) + 1.0
        event.grace, event.marks = 0.0, []


def _is_chant(clusters: list[Cluster], heads: Heads) -> bool:
    """Whether nearly all filled heads lack a stem."""
    firsts = ((cluster, heads[cluster.heads[0]]) for cluster in clusters)
    filled = [
        c
        for c, head in firsts
        if head.kind == "head_black"
        and head.weight > thresholds.LIKELY
        and c.heads[0].shape != "slash"
    ]
    stemless = sum(cluster.stem is None for cluster in filled)
    return stemless >= max(MIN_CHANT_NOTES, MIN_CHANT_SHARE * len(filled))


def _as_chant(events: list[Event], heads: Heads) -> list[Event]:
    """Without stems there are no flags: a filled head is a quarter, and a hollow one longer."""
    for event in events:
        symbol = heads[event.heads[0]]
        if symbol.kind in CHANT_VALUES and not event.is_stemless:
            event.readings = readings_of(
                {CHANT_VALUES[symbol.kind]: 0.0}, {event.readings[0].value.dots: 0.0}
            )
            event.absent_cost = thresholds.EVENT_PRESENCE(event.heads[0].weight) + 1.0
            event.stem, event.beam, event.grace, event.is_stemless = None, None, 0.0, True
    return events


def _smallness(cluster: Cluster, heads: Heads) -> float:
    return mean_chance([heads[head] for head in cluster.heads], "size", "small", "slashed")


def _usual_smallness(chances: list[float]) -> float:
    """The odds to take off, in a hand or on a staff where most heads look small."""
    if len(chances) < MIN_CHORDS_TO_COMPARE:
        return 0.0
    return max(log_odds(sorted(chances)[len(chances) * 2 // 3]) - log_odds(PLAIN_SMALLNESS), 0.0)


def _chord_event(
    cluster: Cluster,
    heads: Heads,
    dots: Mapping[int, float],
    beam: int | None,
    grace: float,
    hollow: float,
) -> Event:
    symbols = [heads[head] for head in cluster.heads]
    beams = _beam_costs(cluster, symbols)
    strokes = next(count for count in beams if count)
    if (
        hollow > MIN_TREMOLO_HOLLOW_CHANCE
        and (beam is not None or beams[0] > MIN_TREMOLO_BEAMLESS_COST)
        and not cluster.shares_head
    ):
        readings, beam = _alternating_tremolo(dots), None
    else:
        readings = readings_of(_base_costs(cluster, symbols, beams, beam is not None), dots)
        strokes = max(range(4), key=lambda count: mean_chance(symbols, "tremolo", str(count)))
    return Event(
        x=cluster.x,
        staff=max(cluster.heads, key=lambda head: abs(head.y - cluster.tip.imag)).staff,
        box=union([head.box for head in cluster.heads]),
        readings=readings,
        absent_cost=_absent_cost(cluster, symbols, beam is not None),
        heads=tuple(sorted(_distinct(cluster.heads), key=lambda head: -head.y)),
        stem=cluster.stem,
        tip=cluster.tip,
        grace=grace,
        slashed=mean_chance(symbols, "size", "slashed") > mean_chance(symbols, "size", "small"),
        beam=beam,
        marks=[Mark("tremolo", text=str(strokes))] if strokes else [],
    )


def _distinct(heads: list[Head]) -> list[Head]:
    by_weight = sorted(heads, key=lambda head: head.weight)
    return list({(head.staff, head.step): head for head in by_weight}.values())


def _absent_cost(cluster: Cluster, symbols: list[Candidate], beamed: bool) -> float:
    cost = thresholds.EVENT_PRESENCE(max(head.weight for head in cluster.heads))
    if cluster.stem is None:
        whole = fmean(share(symbol, "head_whole", "head_breve") for symbol in symbols)
        return cost + 1.0 - STEMLESS_COST * (1 - whole)
    return cost + 3.5 * (cluster.end.weight if cluster.end else 0.0) - 1.0 + 2.0 * beamed


def _beam_costs(cluster: Cluster, symbols: list[Candidate]) -> dict[int, float]:
    """The heads, the tip of the stem and the depth of the beams each give a count."""
    attribute = f"beams_{cluster.stem or symbols[0].best('stem')}"
    costs = {}
    for count in range(MAX_BEAMS + 1):
        if attribute in symbols[0].attributes:
            costs[count] = cost_of(mean_chance(symbols, attribute, str(count)))
        else:
            costs[count] = 2.0 * count
        if cluster.end:
            at_tip = cost_of(cluster.end.chance("beams", str(count)))
            costs[count] = 0.3 * costs[count] + 0.8 * at_tip
        if cluster.beams_deep:
            # A hook is more often missing from the mask than made up.
            excess = cluster.beams_deep - count
            misfit = min((excess / DEPTH_DEVIATION) ** 2 / 2, 4.0 if excess > 0 else 2.0)
            costs[count] = 0.6 * costs[count] + misfit
    return from_cheapest(costs)


def _base_costs(
    cluster: Cluster, symbols: list[Candidate], beams: dict[int, float], beamed: bool
) -> dict[float, float]:
    def head_cost(*kinds: str) -> float:
        return cost_of(fmean(share(symbol, *kinds) for symbol in symbols))

    beams = beams | {0: beams[0] + UNJOINED_BEAM_COST * beamed}
    # A hollow head that another voice shares may carry that voice's beam.
    shared = 1.0 if cluster.shares_head else mean_chance(symbols, "stem", "both")
    black = head_cost("head_black", "head_cross")
    costs = {
        1 / 2**count: cost + (black * (1 - shared) if count else black)
        for count, cost in beams.items()
    }
    stem_cost = STEMLESS_COST * (cluster.stem is not None)
    costs[2.0] = head_cost("head_half") + beams[0] + 1.0 * (cluster.stem is None)
    costs[4.0] = head_cost("head_whole") + beams[0] + stem_cost
    costs[8.0] = head_cost("head_breve") + beams[0] + stem_cost
    if cluster.stem is None:
        costs[4.0] = min(costs[4.0], costs[2.0] + 1.0)
    return costs


def readings_of(bases: Mapping[float, float], dots: Mapping[int, float]) -> tuple[Reading, ...]:
    least = min(bases.values()) + min(dots.values())
    costs = sorted(
        (cost + extra - least, count, base)
        for base, cost in bases.items()
        for count, extra in dots.items()
        if cost + extra - least < MAX_READING_COST
    )
    return tuple(
        Reading(_value(base, count), cost, base * (2 - 0.5**count))
        for cost, count, base in costs[:MAX_READINGS]
    )


@cache
def _value(base: float, dots: int) -> Value:
    return Value(Fraction(base), dots)


def _alternating_tremolo(dots: Mapping[int, float]) -> tuple[Reading, ...]:
    """Two beamed half notes alternate, and together last as long as one of them."""
    shared = readings_of({2.0: 0.0}, dots)[0].alternating()
    others = readings_of({2.0: 0.0, 0.5: 1.0, 0.25: 1.0}, dots)
    return shared, *(reading._replace(cost=reading.cost + 1.0) for reading in others)


def rest_events(scene: Scene, chords: list[Event]) -> list[Event]:
    dots = [symbol for symbol, _ in scene.of("dot", least=thresholds.LEAST_REST_DOT)]
    events = []
    for symbol, staff in scene.of(*REST_VALUES, least=thresholds.LEAST_REST):
        if distance_to(scene.system.staves[staff], symbol.y) > MAX_REST_REACH_SPACES * SPACE:
            continue
        bases = {base: cost_of(share(symbol, kind)) for kind, base in REST_VALUES.items()}
        for base in (0.25, 0.125, 0.0625):
            bases[base] = min(bases[base], bases[2 * base] + LOST_HOOK_COST)
        readings = readings_of(bases, _rest_dot_costs(symbol, dots))
        overlaid = any(
            _is_flag(symbol, chord) for chord in chords if abs(chord.x - symbol.x) < 2 * SPACE
        )
        absent = thresholds.EVENT_PRESENCE(symbol.weight) + 0.5 - 3.0 * overlaid
        small = symbol.chance("size", "small")
        events.append(Event(symbol.x, staff, symbol.box, readings, absent, grace=small))
    return events


def _is_flag(rest: Candidate, chord: Event) -> bool:
    """A flag is sometimes taken for a rest as well."""
    flagged = chord.stem and chord.beam is None and chord.readings[0].value.base < 1
    flag = chord.tip + 0.5 * SPACE + (1j if chord.stem == "up" else -1j) * 1.2 * SPACE
    return bool(flagged and abs(complex(rest.x, rest.y) - flag) < MAX_FLAG_OFFSET_SPACES * SPACE)


def _rest_dot_costs(rest: Candidate, dots: list[Candidate]) -> dict[int, float]:
    seen = max(
        (
            dot.weight
            for dot in dots
            if 0 < dot.x - rest.box.right < MAX_REST_DOT_GAP_SPACES * SPACE
            and abs(dot.y - rest.y) < MAX_REST_DOT_RISE_SPACES * SPACE
        ),
        default=0.0,
    )
    costs = {count: 0.7 * cost_of(rest.chance("dots", str(count))) for count in range(3)}
    costs[0] += 3.0 * (seen - 0.3)
    return costs
