"""Tell which of the strands that stop at a part are its pins, and which merely pass it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy.optimize import linear_sum_assignment

from converter.drawing.circuit.amplifiers import read_amplifier
from converter.drawing.circuit.canvas import LARGEST_LETTER_MODULES, Canvas
from converter.drawing.circuit.site import Device, Site
from converter.drawing.circuit.valves import read_valve
from converter.drawing.circuit.vocabulary import BIPOLAR, DIRECTIONS, MOS, SYMMETRIC, TRANSISTORS
from converter.drawing.circuit.wires import Contact, Wiring
from converter.geometry.boxes import Box, distance_to, grown, union
from converter.symbols.evidence import Candidate

# Where pins are looked for, in a box from -1 - 1j to 1 + 1j that faces right, its side below.
PLACES: dict[str, dict[str, complex]] = {
    **{kind: {"1": -0.7, "2": 0.7} for kind in (*SYMMETRIC, "potentiometer")},
    **{kind: {"+": -0.7, "-": 0.7} for kind in ("voltage_source", "current_source", "battery")},
    **{kind: {"C": 0.6 - 0.75j, "B": -1, "E": 0.6 + 0.75j} for kind in BIPOLAR},
    **{kind: {"D": 0.75 - 0.75j, "G": -1, "S": 0.75 + 0.75j} for kind in MOS},
    "diode": {"A": -0.7, "K": 0.7},
}
SHORTEST_LEAD_MODULES = 0.14  # beyond the box; less may be a scrap of the symbol itself
SCRAP_COST = 0.8  # these are in half boxes, like the distances that they are added to
STUB_COST = 0.3  # it may be the arrow of a current
MISSING_COST = 1.3
BACK_COST = 0.6  # of having no lead there
FACING_SAY = 0.5  # for each unit of the logarithm of its chance
LIKELY_WIPER = 0.3  # with this chance of being there, it may be tied to an end
SURE_ALONE = 0.62  # the weight that a part needs if its wires reach no other
NARROWEST_LETTER_PENS = 2
MOST_LETTER_ASPECT = 2.5
# Where a wiper, and a lead opposite a gate, lie: in half boxes from the middle.
WIPER_ALONG = 0.35
WIPER_ASIDE = 0.4
BACK_ALONG = 0.6
BACK_ASIDE = 0.35
WIPER_DRAWN_SHARE = 0.9  # of the way straight out from its contact
THROUGH_DRAWN_SHARE = 0.98  # of the way from a gate to the lead opposite
SURE_BULK = 0.9  # chances, of what the lead opposite a gate is
SURE_THROUGH = 0.7
LEAST_PLATE_SHARE = 0.25  # of the way across a battery's box
LONG_PLATE_RATIO = 1.25  # to the plate at the other end


def find_pins(
    candidates: Sequence[Candidate], cuts: Sequence[Box], wiring: Wiring, canvas: Canvas
) -> list[Device]:
    """Also joins, in `wiring`, the wires that the cuts broke by mistake."""
    reached = defaultdict(set)
    for index, contacts in enumerate(wiring.contacts):
        for contact in contacts:
            reached[wiring.joined[contact.strand]].add(index)
    sites, kept = [], []
    for candidate, cut, contacts in zip(candidates, cuts, wiring.contacts, strict=True):
        outer = grown(union([candidate.box, cut]), SHORTEST_LEAD_MODULES * canvas.module)
        points, owners = wiring.within(grown(outer, 2))
        beyond = zip(points.tolist(), owners.tolist(), strict=True)
        leaving = {wiring.joined[owner] for point, owner in beyond if distance_to(outer, point)}
        leaving = {wire for wire in leaving if not _is_letter(wire, wiring, canvas)}
        wires = [wiring.joined[contact.strand] for contact in contacts]
        leads = [
            contact
            for contact, wire in zip(contacts, wires, strict=True)
            if wire in leaving or len(reached[wire]) > 1
        ]
        links = [each for each in leads if len(reached[wiring.joined[each.strand]]) > 1]
        kept.append(links or (candidate.weight > SURE_ALONE and (leads or candidate.kind != "box")))
        sites.append(Site(candidate, cut, contacts, leads, links, wiring, canvas))
    return [_read(site) for site, keep in zip(sites, kept, strict=True) if keep]


def _is_letter(strand: int, wiring: Wiring, canvas: Canvas) -> bool:
    """Whether the whole wire of this strand is a letter that the box has clipped."""
    points = np.concatenate([wiring.graph.strands[n] for n in wiring.joined.subset(strand)])
    size = sorted((np.ptp(points.real), np.ptp(points.imag)))
    is_small = (
        NARROWEST_LETTER_PENS * canvas.pen < size[0]
        and size[1] < LARGEST_LETTER_MODULES * canvas.module
    )
    is_small &= size[1] < MOST_LETTER_ASPECT * size[0]  # unlike a stub that ends in a ring
    return bool(is_small and canvas.is_lettering(points))


def _read(site: Site) -> Device:
    kind = site.candidate.kind
    if kind == "valve" and "facing" in site.candidate.attributes:  # a taught one may be a pipe's
        return read_valve(site)
    if kind not in PLACES:
        return read_amplifier(site) if kind == "amplifier" else _many_pinned(site)
    _, heading, pins = min(_fits(site), key=lambda fit: fit[0])
    for name, pin in pins.items():
        if pin not in site.leads:
            pins[name] = site.stray_lead(*_exit(site, name, pin, heading)) or pin
    spare = [lead for lead in site.leads if lead not in pins.values()]
    if kind in TRANSISTORS:
        spare = _read_back(site, pins, spare, heading)
    own = {site.wiring.joined[pin.strand] for pin in pins.values()}
    # Two leads on the pins' own wires are the ends of one side of the symbol's outline.
    strangers = [lead for lead in spare if site.wiring.joined[lead.strand] not in own]
    strangers = site.mend_passing(strangers, spare)
    if kind in ("resistor", "potentiometer"):
        if wiper := _wiper(site, spare, strangers, heading):
            pins = {"1": pins["1"], "W": wiper, "3": pins["2"]}
        site.candidate = replace(site.candidate, kind="potentiometer" if wiper else "resistor")
    site.mend_clipped([lead for lead in strangers if lead not in pins.values()])
    return Device(site.candidate, pins)


def _exit(site: Site, name: str, pin: Contact, heading: complex) -> tuple[complex, complex]:
    """Where a pin's wire should leave the box, and which way."""
    place = complex(PLACES[site.candidate.kind][name])
    if place.imag:
        side = 1j * math.copysign(1, site.local(pin.at, heading).imag)
        return site.on_page(place.real + 0.75 * side, heading), side * heading
    return site.on_page(place, heading), heading * math.copysign(1, place.real)


def _wiper(
    site: Site, spare: list[Contact], strangers: list[Contact], heading: complex
) -> Contact | None:
    """A potentiometer is a resistor with a third lead, which points at its middle."""
    chance = site.candidate.kinds.get("potentiometer", 0.0)
    for lead in (strangers if chance < LIKELY_WIPER else strangers + spare) if chance else []:
        place = site.local(lead.at, heading)
        away = 1j * heading * math.copysign(site.canvas.module, place.imag)
        is_aimed = site.canvas.drawn_share(lead.at, lead.at + 0.15 * away, 2) > WIPER_DRAWN_SHARE
        if abs(place.real) < WIPER_ALONG and abs(place.imag) > WIPER_ASIDE and is_aimed:
            return lead
    if chance < LIKELY_WIPER:
        return None
    # A cut that ends inside a solid arrowhead leaves no contact.
    strays = (site.stray_lead(site.on_page(side, heading), side * heading) for side in (1j, -1j))
    return next(filter(None, strays), None)


def _fits(site: Site) -> Iterator[tuple[float, complex, dict[str, Contact]]]:
    """Each way that the part might face: its cost, and the pins that it would give."""
    candidate = site.candidate
    for name, heading in DIRECTIONS.items():
        chance = candidate.chance("facing", name)
        if "1" in PLACES[candidate.kind]:
            chance = candidate.chance("axis", {"right": "level", "down": "upright"}.get(name, ""))
        elif candidate.kind == "battery" and _starts_with_long_plate(site, heading):
            chance += 2  # surer than the detector
        side = site.side(heading)
        places = {
            pin: place if side == 1j else complex(place).conjugate()
            for pin, place in PLACES[candidate.kind].items()
        }
        if candidate.kind in TRANSISTORS:  # a lead at its back is none of these
            places["back"] = 1
        costs = np.full((len(places), len(site.contacts) + len(places)), MISSING_COST)
        costs[3:] = BACK_COST
        for column, contact in enumerate(site.contacts):
            distances = np.abs(np.array([*places.values()]) - site.local(contact.at, heading))
            costs[:, column] = distances + _doubt_of(site, contact)
        rows, columns = linear_sum_assignment(costs)
        pins = {
            pin: site.contacts[column]
            if column < len(site.contacts)
            else Contact(site.on_page(places[pin], heading), site.wiring.loose())
            for pin, column in zip(places, columns.tolist(), strict=True)
            if pin != "back"
        }
        yield costs[rows, columns].sum() - FACING_SAY * math.log(chance + 0.003), heading, pins


def _doubt_of(site: Site, contact: Contact) -> float:
    return SCRAP_COST if contact not in site.leads else STUB_COST * (contact not in site.links)


def _starts_with_long_plate(site: Site, heading: complex) -> bool:
    shares = [
        site.canvas.drawn_share(site.on_page(x - 1j, heading), site.on_page(x + 1j, heading), 0)
        for x in np.linspace(-1, 1, 60).tolist()
    ]
    plates = [
        max(run)
        for is_plate, run in groupby(shares, lambda share: share > LEAST_PLATE_SHARE)
        if is_plate
    ]
    return len(plates) > 1 and plates[0] > LONG_PLATE_RATIO * plates[-1]


def _read_back(
    site: Site, pins: dict[str, Contact], spare: list[Contact], heading: complex
) -> list[Contact]:
    """A lead opposite the gate is the bulk's, or the gate's own wire drawn straight through."""
    gate = pins["G" if "G" in pins else "B"]
    for lead in spare:
        place = site.local(lead.at, heading)
        if place.real > BACK_ALONG and abs(place.imag) < BACK_ASIDE:
            start = site.on_page(complex(-0.95, place.imag), heading)
            is_unbroken = site.canvas.drawn_share(start, lead.at) > THROUGH_DRAWN_SHARE
            through, bulk = (site.candidate.chance("back", n) for n in ("through", "bulk"))
            # Drawn through to its own source, a gate would be of no use.
            is_tied = "S" in pins and site.wiring.joined.connected(lead.strand, pins["S"].strand)
            if (is_unbroken and bulk < SURE_BULK and not is_tied) or through > SURE_THROUGH:
                site.wiring.joined.merge(gate.strand, lead.strand)
            elif "G" in pins:
                pins["B"] = lead
            else:
                continue
            return [each for each in spare if each != lead]
    return spare


def _many_pinned(site: Site) -> Device:
    leads = site.straight_leads()
    if site.candidate.kind == "connector":  # drafters strap opposite pins across its body
        site.mend_passing(leads, leads)
    return Device(site.candidate, {str(number): lead for number, lead in enumerate(leads, 1)})
