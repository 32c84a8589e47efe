"""Second thoughts on transistors, once it is known what they are wired to."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from converter.drawing.circuit.site import Device
from converter.drawing.circuit.vocabulary import MOS
from converter.drawing.circuit.wires import Wiring

# Evidence is the logarithm of the odds of a P channel.
RAIL_EVIDENCE = 1.5
PEER_SHARE, MOST_PEER_EVIDENCE = 0.4, 2.0
UNLISTED = 0.002  # the chance of a kind that was not thought worth naming


def reconsider_transistors(parts: Sequence[Device], wiring: Wiring) -> None:
    """Changes the parts, and joins wires."""
    transistors = [part for part in parts if part.candidate.kind in MOS]
    roles = defaultdict(set)
    for part in parts:
        for name, pin in part.pins.items():
            roles[wiring.joined[pin.strand]].add(name)
    # A bulk is never wired to gates alone: that lead is the gate's, drawn through.
    for part in [part for part in transistors if "B" in part.pins]:
        if roles.get(wiring.joined[part.pins["B"].strand]) == {"B", "G"}:
            wiring.joined.merge(part.pins["G"].strand, part.pins.pop("B").strand)
    upright = [part for part in transistors if _is_upright(part)]
    for part, evidence in zip(upright, _evidence(upright, parts, wiring), strict=True):
        kind = "pmos" if evidence > 0 else "nmos"
        if kind != part.candidate.kind:
            part.candidate = replace(part.candidate, kind=kind)
            ends = sorted((part.pins["S"], part.pins["D"]), key=lambda pin: evidence * pin.at.imag)
            part.pins["S"], part.pins["D"] = ends


def _is_upright(part: Device) -> bool:
    channel = part.pins["S"].at - part.pins["D"].at
    return abs(channel.imag) > abs(channel.real)


def _evidence(
    transistors: Sequence[Device], parts: Sequence[Device], wiring: Wiring
) -> list[float]:
    """P devices hang from the top rail and N devices stand on the bottom one; pairs are alike."""
    pins = [pin for part in parts for pin in part.pins.values()]
    downwards = [wiring.joined[pin.strand] for pin in sorted(pins, key=lambda pin: pin.at.imag)]
    ends, own = [], []
    for part in transistors:
        channel = sorted((part.pins["S"], part.pins["D"]), key=lambda pin: pin.at.imag)
        upper, lower = (wiring.joined[pin.strand] for pin in channel)
        p, n = (part.candidate.kinds.get(kind, UNLISTED) for kind in ("pmos", "nmos"))
        rails = (upper == downwards[0]) - (lower == downwards[-1])
        ends.append((upper, lower))
        own.append(math.log(p / n) + RAIL_EVIDENCE * rails)
    pooled, rail_wires = [], {downwards[0], downwards[-1]} if downwards else set()
    for index, (upper, lower) in enumerate(ends):
        peers = sum(
            PEER_SHARE * evidence
            for other, (evidence, wires) in enumerate(zip(own, ends, strict=True))
            if other != index and (wires[0] == upper) != (wires[1] == lower)
            if (upper if wires[0] == upper else lower) not in rail_wires  # a rail has had its say
        )
        pooled.append(own[index] + max(-MOST_PEER_EVIDENCE, min(peers, MOST_PEER_EVIDENCE)))
    return pooled
