"""Arithmetic on the detector's probabilities."""

from collections.abc import Iterable, Mapping, Sequence
from math import exp, log
from typing import TypeVar

from converter.symbols.evidence import Candidate

T = TypeVar("T")

# The detector is surer on a worn scan than it has a right to be, so nothing is ruled out.
LEAST_CHANCE = 0.003


def cost_of(chance: float) -> float:
    return -log(max(chance, LEAST_CHANCE))


def log_odds(chance: float) -> float:
    return cost_of(1 - chance) - cost_of(chance)


def chance_of(odds: float) -> float:
    """The inverse of `log_odds`."""
    return 1 / (1 + exp(-odds))


def from_cheapest(costs: Mapping[T, float]) -> dict[T, float]:
    """The same costs, cheapest first and measured from the cheapest."""
    least = min(costs.values())
    return {key: costs[key] - least for key in sorted(costs, key=costs.__getitem__)}


def doubt_of(costs: Iterable[float]) -> float:
    """The chance that the cheapest reading is not the right one."""
    shares = [exp(-cost) for cost in costs]
    return 1 - max(shares) / sum(shares)


def share(symbol: Candidate, *kinds: str) -> float:
    """The chance that a symbol is of one of some classes, given that it is there."""
    chances = symbol.kinds or {symbol.kind: 1.0}
    return sum(chances.get(kind, 0.0) for kind in kinds)


def mean_chance(symbols: Sequence[Candidate], attribute: str, *values: str) -> float:
    """Heads of one chord see the same ink, so their votes are averaged and not multiplied."""
    votes = sum(s.weight * s.chance(attribute, value) for s in symbols for value in values)
    return votes / sum(symbol.weight for symbol in symbols)
