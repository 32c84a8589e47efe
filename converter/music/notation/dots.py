"""How many dots lengthen each chord."""

from collections.abc import Container
from statistics import fmean

from converter.music import thresholds
from converter.music.notation.heads import Heads
from converter.music.notation.model import Head
from converter.music.notation.scene import SPACE, Scene
from converter.music.notation.stems import Cluster
from converter.music.odds import cost_of, mean_chance, share
from converter.music.vocabulary import DOTS
from converter.symbols.evidence import Candidate

MAX_DOTS = 3
FIRST_DOT_SPACES = (0.7, 3.4)  # from the middle of the chord's rightmost head
NEXT_DOT_SPACES = (0.35, 1.2)
MAX_RISE_SPACES = 0.8
SEEN_DOT_COST = 4.0  # of overlooking a dot of full weight
FURTHER_DOT_COST = 1.8
SHARED_DOT_COST = 0.7
COLLISION_SPACES = 1.5  # between two heads side by side
COLLISION_RISE_SPACES = 0.7
LATER_HEAD_SPACES = 0.5  # right of a chord's rightmost head
STACCATO_SHIFT_SPACES = (0.5, 0.4)  # of its head, to the left and to the right
# Up or down from a later head to a dot of its own.
LEVEL_SPACES, STACCATO_RISE_SPACES = 0.3, 1.6


def dot_costs(
    scene: Scene, heads: Heads, clusters: list[Cluster], beamed: Container[Cluster]
) -> dict[Cluster, dict[int, float]]:
    """For each chord, the cost of each number of dots, from its heads and the dots beside them."""
    dots = [symbol for symbol, _ in scene.of(*DOTS, least=thresholds.LEAST_DOT)]
    unbeamed = [cluster for cluster in clusters if cluster not in beamed]
    result = {}
    for cluster in clusters:
        right = max(head.x for head in cluster.heads)
        near = [dot for dot in dots if 0 < dot.x - right < 5 * SPACE]
        rows = [_row_of_dots(head, right, near, heads) for head in cluster.heads]
        symbols = [heads[head] for head in cluster.heads]
        costs, unseen = {}, 0.0
        for count in range(MAX_DOTS + 1):
            costs[count] = 0.6 * cost_of(mean_chance(symbols, "dots", str(count))) + unseen
            seen = fmean(row[count] if count < len(row) else 0.0 for row in rows)
            unseen += SEEN_DOT_COST * (thresholds.EVEN_DOT - seen) + FURTHER_DOT_COST * count
        # A dot after two voices may belong to either, but mostly to the one that is held.
        if cluster in beamed and any(_collide(cluster, other) for other in unbeamed):
            costs[0] = min(costs[0], min(costs.values()) - SHARED_DOT_COST)
        elif cluster.shares_head and len(cluster.heads) == 1:
            costs[0] = min(costs[0], min(costs.values()) + SHARED_DOT_COST)
        result[cluster] = costs
    return result


def _collide(running: Cluster, held: Cluster) -> bool:
    head, *others = running.heads
    return (
        not others
        and held.stem != running.stem
        and any(
            abs(own.x - head.x) < COLLISION_SPACES * SPACE
            and abs(own.y - head.y) < COLLISION_RISE_SPACES * SPACE
            for own in held.heads
        )
    )


def _row_of_dots(head: Head, right: float, dots: list[Candidate], heads: Heads) -> list[float]:
    """The weights of the dots that follow a head, nearest first."""
    weights: list[float] = []
    (least, most), x = FIRST_DOT_SPACES, right
    for dot in dots:
        beside = abs(dot.y - head.y) < MAX_RISE_SPACES * SPACE
        if beside and least < (dot.x - x) / SPACE < most and not _nearer_head(dot, right, heads):
            weights.append(dot.weight * (0.3 + 0.7 * share(dot, "dot")))
            (least, most), x = NEXT_DOT_SPACES, dot.x
    return weights


def _nearer_head(dot: Candidate, right: float, heads: Heads) -> bool:
    """Whether the dot is a later head's own, beside it or as its staccato."""
    above = STACCATO_RISE_SPACES if share(dot, "dot") < thresholds.SURE else LEVEL_SPACES
    return any(
        right + LATER_HEAD_SPACES * SPACE < head.x < dot.x + STACCATO_SHIFT_SPACES[1] * SPACE
        and abs(head.y - dot.y)
        < (LEVEL_SPACES if head.x < dot.x - STACCATO_SHIFT_SPACES[0] * SPACE else above) * SPACE
        for head in heads
    )
