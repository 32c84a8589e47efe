"""Make nets of wires: grounds and supplies join them, and lettering names them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from converter.drawing.circuit import wording
from converter.drawing.circuit.canvas import LETTERING_LEVEL, Canvas
from converter.drawing.circuit.graph import Arm
from converter.drawing.circuit.labels import Word
from converter.drawing.circuit.site import Device
from converter.drawing.circuit.wires import Contact, Crossing, Wiring
from converter.geometry.boxes import Box, centre_of, distance_to, grown, size_of, window
from converter.runtime.arrays import Points
from converter.symbols.evidence import Candidate
from exporters.model.circuit import GROUND

MARK_REACH_MODULES = 0.2
NAME_REACH_MODULES = 0.4
CAPTION_REACH_MODULES = 0.2
SURE_GROUND = 0.6  # a weight
LONGEST_NET_NAME = 12  # letters
SHORTEST_NAMED_END_MODULES = 0.2


@dataclass(frozen=True)
class NetMark:
    """A ground, supply, terminal, busbar or cross, on the wire that it speaks of."""

    candidate: Candidate
    pin: Contact
    is_bare: bool  # it tops a wire, and has no lettering near it


def place_marks(
    candidates: Sequence[Candidate], wiring: Wiring, canvas: Canvas
) -> Iterator[NetMark]:
    live, reach = wiring.live(), MARK_REACH_MODULES * canvas.module
    ends = list(wiring.free_ends())
    for candidate in candidates:
        outer = grown(candidate.box, reach)
        points, owners = wiring.within(outer)
        wired = np.array([wiring.joined[owner] in live for owner in owners.tolist()], bool)
        if not wired.any():
            continue
        points, owners = points[wired], owners[wired]
        nearest = int(np.abs(points - centre_of(candidate.box)).argmin())
        pin = Contact(complex(points[nearest]), int(owners[nearest]))
        if distance_to(candidate.box, pin.at) > reach / 2:
            continue
        is_weak = candidate.kind == "ground" and candidate.weight < SURE_GROUND
        if is_weak and _runs_past(points, outer):
            continue
        yield NetMark(
            candidate,
            pin,
            candidate.kind == "supply" and _is_bare(outer, pin, ends, wiring, canvas),
        )


def name_wires(
    marks: Sequence[tuple[NetMark, Word | None]],
    words: Sequence[Word],
    wiring: Wiring,
    module: float,
) -> list[tuple[int, str]]:
    """Strands with the names that marks and loose words give them, the most binding first."""
    names: list[tuple[int, str]] = []
    for mark, word in marks:
        name = wording.net_name(word.text) if word else ""
        if mark.candidate.kind == "ground":
            # It is another net only if it is called AGND or the like, or by a voltage.
            is_other = wording.is_supply(name) and (GROUND in name or name.strip("+-")[0].isdigit())
            names.insert(0, (mark.pin.strand, name if is_other else GROUND))
        elif name:
            names.append((mark.pin.strand, name))
    live = wiring.live()
    ends = [arm for arm in wiring.free_ends() if wiring.joined[arm.strand] in live]
    for word in words:
        name = wording.net_name(word.text)
        if wording.is_supply(name):
            strand = _wire_beside(word.box, wiring, live, NAME_REACH_MODULES * module)
        elif len(name) <= LONGEST_NET_NAME and name[:1].isalpha() and ends:
            end = min(ends, key=lambda arm: distance_to(word.box, arm.end))
            is_near = distance_to(word.box, end.end) < NAME_REACH_MODULES * module
            strand = (
                end.strand
                if is_near and len(end.points) > SHORTEST_NAMED_END_MODULES * module
                else None
            )
        else:
            continue
        if strand is not None:
            names.append((strand, name))
    return names


def captioned_wires(words: Sequence[Word], wiring: Wiring, module: float) -> list[int]:
    """The strands that a name stands on, which may be fed from elsewhere."""
    live = wiring.live()
    names = (word for word in words if len(word.text) > 1 and word.text[0].isalpha())
    strands = (
        _wire_beside(word.box, wiring, live, CAPTION_REACH_MODULES * module) for word in names
    )
    return [strand for strand in strands if strand is not None]


def join_named(
    marks: Sequence[NetMark], names: Sequence[tuple[int, str]], wiring: Wiring, any_name: bool
) -> list[complex]:
    """Make one net of the wires that are named for one supply, and of those with an unnamed one.

    Other like names join only if `any_name`. Returns a place on each wire that is left apart.
    """
    first_names: dict[int, tuple[int, str]] = {}
    for strand, name in names:
        first_names.setdefault(wiring.joined[strand], (strand, name))
    supplied = {wiring.joined[mark.pin.strand] for mark in marks if mark.candidate.kind == "supply"}
    groups: dict[object, list[int]] = defaultdict(list)
    counts, apart = Counter(name for _, name in first_names.values()), []
    for wire, (strand, name) in first_names.items():
        if any_name or wording.is_supply(name) or wire in supplied:
            groups[name].append(strand)
        elif counts[name] > 1:
            apart.append(complex(wiring.graph.strands[strand][0]))
    for mark in marks:
        if mark.is_bare and wiring.joined[mark.pin.strand] not in first_names:
            groups[None].append(mark.pin.strand)
    for group in groups.values():
        for strand in group:
            wiring.joined.merge(group[0], strand)
    return apart


def settle_crossings(parts: Sequence[Device], fed: Sequence[int], wiring: Wiring) -> list[Crossing]:
    """Join a bare crossing where a wire would be of no use without it. Returns those in doubt.

    `fed` are the strands that have a mark or a name.
    """
    doubted = []
    for crossing in wiring.bare_crossings:
        one, other = crossing.strands
        if wiring.joined.connected(one, other):
            continue
        is_needed = _needs(one, other, parts, fed, wiring) or _needs(other, one, parts, fed, wiring)
        if is_needed:
            wiring.joined.merge(one, other)
        if is_needed == wiring.is_dotted:
            doubted.append(crossing)
    return doubted


def final_names(
    strands: Sequence[int], names: Sequence[tuple[int, str]], wiring: Wiring
) -> dict[int, str]:
    """A name of its own for the net of each strand."""
    wishes: dict[int, str] = {}
    for strand, name in sorted(names, key=lambda pair: not wording.is_supply(pair[1])):
        wishes.setdefault(wiring.joined[strand], name)
    given: dict[int, str] = {}
    counts: Counter[str] = Counter()
    taken = set(wishes.values())
    for wire in dict.fromkeys(wiring.joined[strand] for strand in strands):
        stem = name = wishes.get(wire, "")
        counts[stem] += 1
        while not name or name in given.values() or (name != stem and name in taken):
            name = f"{stem}_{counts[stem]}" if stem else f"N{counts[stem]}"
            counts[stem] += name in taken
        given[wire] = name
        taken.add(name)
    return {strand: given[wiring.joined[strand]] for strand in strands}


def _runs_past(points: Points, box: Box) -> bool:
    """Whether wire reaches two opposite sides of a box. At a ground it ends."""
    size = size_of(box)
    return bool(np.ptp(points.real) > size.real - 2 or np.ptp(points.imag) > size.imag - 2)


def _wire_beside(box: Box, wiring: Wiring, live: set[int], reach: float) -> int | None:
    points, owners = wiring.within(grown(box, reach))
    near = [
        (distance_to(box, point) + 0.2 * abs(point - centre_of(box)), owner)
        for point, owner in zip(points.tolist(), owners.tolist(), strict=True)
        if wiring.joined[owner] in live
    ]
    return min(near)[1] if near else None


def _is_bare(box: Box, pin: Contact, ends: Sequence[Arm], wiring: Wiring, canvas: Canvas) -> bool:
    own = [arm for arm in ends if wiring.joined.connected(arm.strand, pin.strand)]
    _, below = wiring.within(box._replace(top=(box.top + 3 * box.bottom) / 4))
    above = window(grown(box, NAME_REACH_MODULES * canvas.module)._replace(bottom=pin.at.imag))
    return (
        sum(not distance_to(box, arm.end) for arm in own) >= 2
        and any(wiring.joined.connected(owner, pin.strand) for owner in below.tolist())
        and (canvas.ink[above] & (canvas.text[above] > LETTERING_LEVEL)).sum()
        < canvas.pen * canvas.module / 2
    )


def _needs(
    strand: int, crossed: int, parts: Sequence[Device], fed: Sequence[int], wiring: Wiring
) -> bool:
    """Whether a wire makes sense only if it is joined to the one that it crosses."""
    wire, named = wiring.joined[strand], {wiring.joined[each] for each in fed}
    is_open = wire in named or any(wiring.joined[arm.strand] == wire for arm in wiring.free_ends())
    roles, crossed_roles = (
        [
            name
            for part in parts
            for name, pin in part.pins.items()
            if wiring.joined.connected(pin.strand, each)
        ]
        for each in (strand, crossed)
    )
    if roles in (["D"], ["S"], ["E"]) and is_open:  # a supply's stub, drawn through its rail
        return len(crossed_roles) > 1 and "G" not in crossed_roles
    is_rail = len(crossed_roles) > 1 and set(crossed_roles) <= {"S", "E", "C"}
    if is_rail and wire in named and wiring.joined[crossed] not in named:  # nothing else feeds it
        return True
    is_undriven = set(roles) <= {"G", "B"} and not wiring.is_dotted
    return bool(roles) and not is_open and (len(roles) == 1 or is_undriven)
