"""Gather heads into chords by the stems that they hang on."""

from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from converter.music import thresholds
from converter.music.notation.heads import Heads
from converter.music.notation.model import Head, Stem
from converter.music.notation.scene import SPACE, Scene
from converter.music.odds import cost_of, share
from converter.symbols.evidence import Candidate

STEMS: tuple[Stem, Stem] = ("up", "down")
STEMLESS = ("head_whole", "head_breve")
# Engravers leave up to a third of a space between a head and its stem on worn plates.
MAX_STEM_OFFSET_SPACES = 0.5
MIN_STEM_SPACES = 1.2  # from a head's centre to the tip
SHORT_STEM_SPACES = 2.0  # a shorter one is less likely
MAX_STEM_SPACES = 16.0  # a chord across two staves
MAX_BREAK_SPACES = 0.7
MIN_STEM_CHANCE = 0.3  # in the detector's mask
# Sideways from a head, to the stems that it may have and to the heads that may share them.
STEM_REACH_SPACES, NEIGHBOUR_REACH_SPACES = 1.5, 2.5
MAX_SECOND_RISE_SPACES = 0.8  # between heads a second apart
MAX_LINK_COST = 6.0
SECOND_STEM_COST = 2.2  # a head takes a second stem only when it fits this well
OTHER_SIDE_COST = 1.0
WHOLE_CHORD_SPACES = 2.0  # across a chord of whole notes that holds a second


@dataclass(eq=False)
class Cluster:
    """The heads on one stem, or whole notes above one another."""

    stem: Stem | None
    tip: complex
    end: Candidate | None = None  # the detector's view of the tip
    heads: list[Head] = field(default_factory=list)
    shares_head: bool = False  # with another voice
    beams_deep: float = 0.0  # the measured depth of the beams at its tip, in beams

    @property
    def outwards(self) -> complex:
        """The direction from the heads to the tip."""
        return -1j if self.stem == "up" else 1j

    @property
    def outermost(self) -> Head:
        """The head nearest to the tip."""
        return min(self.heads, key=lambda head: abs(head.y - self.tip.imag))

    @property
    def x(self) -> float:
        """The middle of the heads on the usual side of the stem: its left when it points up."""
        side = -1 if self.stem == "up" else 1
        usual = [h for h in self.heads if self.stem and (h.x - self.tip.real) * side > 0]
        return fmean(head.x for head in usual or self.heads)


def gather_chords(scene: Scene, heads: Heads) -> list[Cluster]:
    clusters = [
        Cluster("up" if end.best("direction") == "up" else "down", complex(end.x, end.y), end)
        for end in scene.stem_ends
        if end.weight >= thresholds.LEAST_STEM_END
    ]
    stemmed = [head for head, symbol in heads.items() if share(symbol, *STEMLESS) < 0.5]
    for head in stemmed:
        clusters += _stems_without_ends(scene, head, heads[head], clusters)
    for head in stemmed:
        own = _stems_of(scene, head, heads, clusters)
        for cluster in own:
            cluster.heads.append(head)
            cluster.shares_head |= len(own) > 1
    taken = {head for cluster in clusters for head in cluster.heads}
    clusters += _stack([head for head in heads if head not in taken], heads)
    return sorted((cluster for cluster in clusters if cluster.heads), key=lambda c: c.x)


def _stem_chance(symbol: Candidate, stem: Stem | None) -> float:
    return symbol.chance("stem", stem or "none") + symbol.chance("stem", "both")


def _edge(head: Head, right: bool) -> float:
    half = min(max((head.box.right - head.box.left) / 2, 0.35 * SPACE), 0.8 * SPACE) - 0.5
    return head.x + half if right else head.x - half


def _link_cost(scene: Scene, head: Head, cluster: Cluster, other_side: bool = False) -> float:
    """How badly a head fits a stem, by geometry alone."""
    offset = abs(cluster.tip.real - _edge(head, (cluster.stem == "up") != other_side)) / SPACE
    length = (cluster.tip.imag - head.y) * cluster.outwards.imag / SPACE
    if offset > MAX_STEM_OFFSET_SPACES or not MIN_STEM_SPACES < length < MAX_STEM_SPACES:
        return np.inf
    root = complex(cluster.tip.real, head.y) + cluster.outwards * SPACE / 2
    missing = scene.along("stem", root, cluster.tip, reach=2) < MIN_STEM_CHANCE
    cost = (offset / 0.3) ** 2 + 1.5 * int(np.count_nonzero(missing)) / SPACE + 0.05 * length
    if cluster.end:
        box = cluster.end.box
        beyond = max(box.top - head.y, head.y - box.bottom, 0.0) / SPACE
        cost += min(max(beyond - 0.5, 0.0), 1.0) + 0.7 * cost_of(cluster.end.weight)
    return float(cost + (length < SHORT_STEM_SPACES) + OTHER_SIDE_COST * other_side)


def _stems_of(scene: Scene, head: Head, heads: Heads, clusters: list[Cluster]) -> list[Cluster]:
    """The stem of a head, or both stems of a head that two voices share."""
    symbol = heads[head]
    near = [
        cluster
        for cluster in clusters
        if abs(cluster.tip.real - head.x) < STEM_REACH_SPACES * SPACE
    ]
    beside = [
        other
        for other in heads
        if -NEIGHBOUR_REACH_SPACES * SPACE < other.x - head.x < NEIGHBOUR_REACH_SPACES * SPACE
    ]
    links = []
    for cluster in near:
        doubt = cost_of(_stem_chance(symbol, cluster.stem))
        links.append((_link_cost(scene, head, cluster) + 0.7 * doubt, False, cluster))
        if _has_second_across(head, cluster, beside):
            links.append((_link_cost(scene, head, cluster, True) + 0.7 * doubt, True, cluster))
    links = sorted((link for link in links if link[0] < MAX_LINK_COST), key=lambda link: link[0])
    if not links:
        return []
    first = links[0][2]
    for cost, other_side, cluster in links:
        if cluster.stem != first.stem and not other_side:
            alone = not _has_heads_beyond(head, cluster, beside)
            shared = 0.5 * cost_of(symbol.chance("stem", "both"))
            if (cost < MAX_LINK_COST - 1) if alone else (cost + shared < SECOND_STEM_COST):
                return [first, cluster]
            break
    return [first]


def _has_second_across(head: Head, cluster: Cluster, heads: list[Head]) -> bool:
    """A head is moved to the other side of its stem only to make room for a neighbour."""
    return any(
        abs(other.y - head.y) < MAX_SECOND_RISE_SPACES * SPACE
        and abs(other.x - cluster.tip.real) < SPACE
        and (other.x - cluster.tip.real) * (head.x - cluster.tip.real) < 0
        for other in heads
    )


def _has_heads_beyond(head: Head, cluster: Cluster, heads: list[Head]) -> bool:
    """Whether other heads touch the stem between this one and the tip."""
    top, bottom = sorted((head.y - cluster.outwards.imag * 0.7 * SPACE, cluster.tip.imag))
    return any(
        other is not head and abs(other.x - cluster.tip.real) < SPACE and top < other.y < bottom
        for other in heads
    )


def _stems_without_ends(
    scene: Scene, head: Head, symbol: Candidate, clusters: list[Cluster]
) -> list[Cluster]:
    """Stems whose tips the detector missed, followed outwards from the head."""
    found = []
    for stem in STEMS:
        known = (c for c in clusters if c.stem == stem and abs(c.tip.real - head.x) < 2 * SPACE)
        if _stem_chance(symbol, stem) < 0.5 or any(
            min(_link_cost(scene, head, c), _link_cost(scene, head, c, True)) < MAX_LINK_COST - 2
            for c in known
        ):
            continue
        tip = _follow_stem(scene, head, stem)
        if abs(tip.imag - head.y) > MIN_STEM_SPACES * SPACE:
            found.append(Cluster(stem, tip))
    return found


def _follow_stem(scene: Scene, head: Head, stem: Stem) -> complex:
    outwards = -1j if stem == "up" else 1j
    roots = [complex(_edge(head, stem == "up") + shift, head.y) for shift in range(-3, 4)]
    root = max(roots, key=lambda at: scene.along("stem", at, at + outwards * 2.5 * SPACE).sum())
    inked = (
        scene.along("stem", root, root + outwards * MAX_STEM_SPACES * SPACE, reach=1)
        > MIN_STEM_CHANCE
    )
    reached = 0.5 * SPACE
    for distance in np.flatnonzero(inked):
        if distance - reached > MAX_BREAK_SPACES * SPACE:
            break
        reached = max(reached, float(distance))
    return root + outwards * reached


def _stack(loose: list[Head], heads: Heads) -> list[Cluster]:
    """Chords of the heads that have no stem, or whose stem is lost."""
    clusters: list[Cluster] = []
    for head in loose:
        for cluster in clusters:
            if any(_in_one_chord(head, other, heads) for other in cluster.heads):
                cluster.heads.append(head)
                break
        else:
            clusters.append(Cluster(None, complex(head.x, head.y), heads=[head]))
    return clusters


def _in_one_chord(head: Head, other: Head, heads: Heads) -> bool:
    reach = WHOLE_CHORD_SPACES if abs(head.step - other.step) == 1 else 0.7
    alike = head.staff == other.staff and heads[head].kind == heads[other].kind
    return alike and abs(head.x - other.x) < reach * SPACE
