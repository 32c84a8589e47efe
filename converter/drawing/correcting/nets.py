"""Corrections of what is joined to what."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, count

import numpy as np
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from converter.drawing.correcting.draft import Draft
from converter.drawing.correcting.labels import words
from converter.drawing.correcting.strokes import corners, distance_to
from exporters.errors import UsageError
from exporters.model.circuit import GROUND, NET_MARKS, Circuit
from exporters.model.drawing_corrections import CutNet, JoinNets
from exporters.model.outline import reach
from exporters.model.shapes import Dot, Shape

TOUCH_PIXELS = 2.0


def join_nets(draft: Draft, joining: JoinNets) -> None:
    circuit, nets = draft.circuit or Circuit((), ()), set(joining.nets)
    known = {net.name for net in circuit.nets} | {entity.net for entity in draft.entities.values()}
    if not nets or not nets <= known - {""}:
        raise UsageError("The drawing has no such net. Choose wires of the nets to be joined.")
    name = GROUND if GROUND in nets else joining.nets[0]
    name = name if joining.name is None else words(joining.name, "A net's name")
    nets.add(name)
    for wire in [entity for entity in draft.entities.values() if entity.net in nets]:
        draft.entities[wire.id] = replace(wire, net=name)
    net_of = circuit.net_names()
    alone = {net.pins[0] for net in circuit.nets if net.name in nets and len(net.pins) == 1}
    draft.settle_at(p.at for s in circuit.symbols for p in s.pins if (s.name, p.name) in alone)
    renamed = {pin: name if net in nets else net for pin, net in net_of.items()}
    draft.circuit = Circuit.wired(circuit.symbols, renamed)


def cut_net(draft: Draft, cutting: CutNet) -> None:
    wires = draft.named(cutting.entities)
    nets = list(dict.fromkeys(wire.net for wire in wires))
    if not nets or "" in nets:
        raise UsageError("Only wires can be cut. Choose some that are on a net.")
    if not sum(part_net(draft, net, cutting.entities) for net in nets):
        raise UsageError(
            f"The pins of {nets[0]} would all stay joined by other wires. Select those too."
        )
    draft.settle_on([wire.shape for wire in wires])


def part_net(draft: Draft, name: str, cut: Sequence[int]) -> bool:
    """Take wires off a net, and give each piece that is left a net. True if pins were parted."""
    circuit = draft.circuit or Circuit((), ())
    net_of = circuit.net_names()
    wires = [entity for entity in draft.entities.values() if entity.net == name]
    pins = [(s, pin) for s in circuit.symbols for pin in s.pins if net_of[s.name, pin.name] == name]
    links = _links(
        [*(wire.shape for wire in wires), *(Dot(pin.at) for _, pin in pins)], draft.pixel
    )
    severed = [place for place, wire in enumerate(wires) if wire.id in cut]
    links[severed] = links[:, severed] = False
    pieces = connected_components(links, directed=False)[1].tolist()
    # The name stays with the mark that gave it, or else with most of the pins.
    claims: Counter[int] = Counter()
    for piece, (symbol, _) in zip(pieces[len(wires) :], pins, strict=True):
        claims[piece] += len(pins) if symbol.kind in NET_MARKS else 1
    taken = {net.name for net in circuit.nets}
    fresh = (f"N{number}" for number in count(1) if f"N{number}" not in taken)
    names = {
        piece: next(fresh) if rank else name for rank, (piece, _) in enumerate(claims.most_common())
    }
    for piece, wire in zip(pieces, wires, strict=False):
        draft.entities[wire.id] = replace(wire, net=names.get(piece, ""))
    for piece, (symbol, pin) in zip(pieces[len(wires) :], pins, strict=True):
        net_of[symbol.name, pin.name] = names[piece]
    draft.circuit = draft.circuit and Circuit.wired(circuit.symbols, net_of)
    return len(names) > 1


def _links(shapes: Sequence[Shape], pixel: float) -> np.ndarray:
    """Which touch. Islands, which a label or a gap in the ink joined, hang by their nearest."""
    tips = [corners(shape) or reach(shape, pixel) for shape in shapes]
    gaps = np.zeros((len(shapes), len(shapes)))
    for one, other in combinations(range(len(shapes)), 2):
        gaps[one, other] = pixel + min(  # 0 would mean no link at all
            distance_to(shapes[a], tip, pixel)
            for a, b in ((one, other), (other, one))
            for tip in tips[b]
        )
    touching = (gaps > 0) & (gaps <= (1 + TOUCH_PIXELS) * pixel)
    return np.asarray(touching | (minimum_spanning_tree(gaps).toarray() > 0))
