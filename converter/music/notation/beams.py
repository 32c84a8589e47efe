"""Which stems share a beam."""

from converter.music.notation.probe import longest_gap
from converter.music.notation.scene import SPACE, Scene
from converter.music.notation.stems import Cluster

MAX_SPAN_SPACES = 16.0  # between neighbouring stems of one beam
MIN_SPAN_SPACES = 0.4
MAX_SLOPE = 1.3
TIP_SLACK_SPACES, OPPOSED_TIP_SLACK_SPACES = 0.5, 2.0
# Of the beam between two stems that the detector calls its ends, and its middle.
MAX_BREAK_SPACES = (0.0, 1.2)
HALF_BEAM_SPACES = 0.25
INKED = 0.4


def join_beams(scene: Scene, clusters: list[Cluster]) -> list[list[Cluster]]:
    """Runs of two or more stems under one beam, each from left to right."""
    stems = sorted((cluster for cluster in clusters if cluster.stem), key=lambda c: c.tip.real)
    pairs = [
        (left, right)
        for index, left in enumerate(stems)
        for right in stems[index + 1 :]
        if _within_reach(left, right)
    ]
    following: dict[Cluster, Cluster] = {}
    led: set[Cluster] = set()
    for left, right in sorted(pairs, key=lambda pair: pair[1].tip.real - pair[0].tip.real):
        if left not in following and right not in led and _beamed(scene, left, right):
            following[left] = right
            led.add(right)
    groups = [[stem] for stem in stems if stem in following and stem not in led]
    for group in groups:
        while group[-1] in following:
            group.append(following[group[-1]])
    return groups


def _within_reach(left: Cluster, right: Cluster) -> bool:
    span = right.tip - left.tip
    # Where one stem goes up and the other down, their tips lie on opposite edges of the beams.
    slack = (
        TIP_SLACK_SPACES * SPACE if left.stem == right.stem else OPPOSED_TIP_SLACK_SPACES * SPACE
    )
    near = MIN_SPAN_SPACES * SPACE < span.real < MAX_SPAN_SPACES * SPACE
    return near and abs(span.imag) < MAX_SLOPE * span.real + slack


def _beamed(scene: Scene, left: Cluster, right: Cluster) -> bool:
    inset = HALF_BEAM_SPACES * SPACE
    start = left.tip - left.outwards * inset + 1
    ends = [right.tip - right.outwards * depth * inset - 1 for depth in (1, 4, 7)]
    gap = min(
        longest_gap(scene.masks["beam"], start, end, 0.3j * SPACE, INKED)
        for end in ends[: 1 if left.stem == right.stem else 3]
    )
    said = _joint(left, "begin", "continue") * _joint(right, "continue", "end")
    least, most = MAX_BREAK_SPACES
    allowed = min(
        (least + said * (most - least)) * SPACE + 2 * said**0.5, 0.6 * abs(ends[0] - start)
    )
    return gap <= allowed


def _joint(cluster: Cluster, *joints: str) -> float:
    return sum(cluster.end.chance("joint", joint) for joint in joints) if cluster.end else 0.5
