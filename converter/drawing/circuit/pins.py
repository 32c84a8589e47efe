"""Tell which of the strands that stop at a part are its pins, and which merely pass it."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, product

import numpy as np
from scipy import ndimage
from scipy.optimize import linear_sum_assignment

from converter.drawing.circuit.bodies import STRAIGHT_SIDED
from converter.drawing.circuit.canvas import LARGEST_LETTER_MODULES, Canvas
from converter.drawing.circuit.vocabulary import BIPOLAR, DIRECTIONS, MOS, SYMMETRIC, TRANSISTORS
from converter.drawing.circuit.wires import Contact, Wiring
from converter.symbols.boxes import around, centre_of, distance_to, grown, size_of, union, window
from converter.symbols.evidence import Box, Candidate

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
LONGEST_STRAY_MODULES, STRAY_ASIDE_MODULES = 0.8, 0.2
FACING_SAY = 0.5  # for each unit of the logarithm of its chance
TAPER_SAY = 2.0  # beside the chance of an amplifier's facing
LIKELY_WIPER = 0.3  # with this chance of being there, it may be tied to an end
SURE_ALONE = 0.62  # the weight that a part needs if its wires reach no other
CORE_SHARE = 0.62  # of a box: wires that clip the box keep outside this


@dataclass
class Part:
    candidate: Candidate
    pins: dict[str, Contact]
    # An amplifier's, which are left out unless it is a named device.
    supply_pins: dict[str, Contact] = field(default_factory=dict)


def find_pins(
    candidates: Sequence[Candidate], cuts: Sequence[Box], wiring: Wiring, canvas: Canvas
) -> list[Part]:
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
        sites.append(_Site(candidate, cut, contacts, leads, links, wiring, canvas))
    return [site.read() for site, keep in zip(sites, kept, strict=True) if keep]


def _is_letter(strand: int, wiring: Wiring, canvas: Canvas) -> bool:
    """Whether the whole wire of this strand is a letter that the box has clipped."""
    points = np.concatenate([wiring.graph.strands[n] for n in wiring.joined.subset(strand)])
    size = sorted((np.ptp(points.real), np.ptp(points.imag)))
    is_small = 2 * canvas.pen < size[0] and size[1] < LARGEST_LETTER_MODULES * canvas.module
    is_small &= size[1] < 2.5 * size[0]  # unlike a stub that ends in a ring
    return bool(is_small and canvas.is_lettering(points))


@dataclass
class _Site:
    candidate: Candidate
    cut: Box
    contacts: list[Contact]
    leads: list[Contact]  # the contacts whose wires go somewhere
    links: list[Contact]  # and those whose wires reach another part
    wiring: Wiring
    canvas: Canvas

    def read(self) -> Part:
        kind = self.candidate.kind
        if kind not in PLACES:
            return self._amplifier() if kind == "amplifier" else self._many_pinned()
        _, heading, pins = min(self._fits(), key=lambda fit: fit[0])
        for name, pin in pins.items():
            if pin not in self.leads:
                pins[name] = self._stray_lead(*self._exit(name, pin, heading)) or pin
        spare = [lead for lead in self.leads if lead not in pins.values()]
        if kind in TRANSISTORS:
            spare = self._read_back(pins, spare, heading)
        own = {self.wiring.joined[pin.strand] for pin in pins.values()}
        # Two leads on the pins' own wires are the ends of one side of the symbol's outline.
        strangers = [lead for lead in spare if self.wiring.joined[lead.strand] not in own]
        strangers = self._mend_passing(strangers, spare)
        if kind in ("resistor", "potentiometer"):
            if wiper := self._wiper(spare, strangers, heading):
                pins = {"1": pins["1"], "W": wiper, "3": pins["2"]}
            self.candidate = replace(self.candidate, kind="potentiometer" if wiper else "resistor")
        self._mend_clipped([lead for lead in strangers if lead not in pins.values()])
        return Part(self.candidate, pins)

    def _local(self, point: complex, heading: complex) -> complex:
        box = self.cut if self.candidate.kind in STRAIGHT_SIDED else self.candidate.box
        offset, half = point - centre_of(box), size_of(box) / 2
        return complex(offset.real / max(half.real, 1), offset.imag / max(half.imag, 1)) / heading

    def _on_page(self, place: complex, heading: complex) -> complex:
        box, turned = self.candidate.box, place * heading
        half = size_of(box) / 2
        return centre_of(box) + complex(turned.real * half.real, turned.imag * half.imag)

    def _exit(self, name: str, pin: Contact, heading: complex) -> tuple[complex, complex]:
        """Where a pin's wire should leave the box, and which way."""
        place = complex(PLACES[self.candidate.kind][name])
        if place.imag:
            side = 1j * math.copysign(1, self._local(pin.at, heading).imag)
            return self._on_page(place.real + 0.75 * side, heading), side * heading
        return self._on_page(place, heading), heading * math.copysign(1, place.real)

    def _stray_lead(self, at: complex, way: complex) -> Contact | None:
        """The wire of a pin that the cut missed, or whose first stretch was lost among letters."""
        module, joined = self.canvas.module, self.wiring.joined
        scraps = {joined[each.strand] for each in self.contacts if each not in self.leads}
        live = self.wiring.live() - scraps
        points, owners = self.wiring.within(around(at, LONGEST_STRAY_MODULES * module * (2 + 2j)))
        steps = (points - at) / way
        ahead = np.flatnonzero(
            (steps.real > 0) & (np.abs(steps.imag) < STRAY_ASIDE_MODULES * module)
        )
        for index in ahead[np.argsort(np.abs(steps[ahead]))].tolist():
            point, strand = complex(points[index]), int(owners[index])
            start = point - way * steps[index].real
            if joined[strand] in live and self.canvas.drawn_share(start, point) > 0.75:
                return Contact(point, strand)
        return None

    def _wiper(
        self, spare: list[Contact], strangers: list[Contact], heading: complex
    ) -> Contact | None:
        """A potentiometer is a resistor with a third lead, which points at its middle."""
        chance = self.candidate.kinds.get("potentiometer", 0.0)
        for lead in (strangers if chance < LIKELY_WIPER else strangers + spare) if chance else []:
            place = self._local(lead.at, heading)
            away = 1j * heading * math.copysign(self.canvas.module, place.imag)
            is_aimed = self.canvas.drawn_share(lead.at, lead.at + 0.15 * away, 2) > 0.9
            if abs(place.real) < 0.35 and abs(place.imag) > 0.4 and is_aimed:
                return lead
        return None

    def _fits(self) -> Iterator[tuple[float, complex, dict[str, Contact]]]:
        """Each way that the part might face: its cost, and the pins that it would give."""
        candidate = self.candidate
        for name, heading in DIRECTIONS.items():
            chance = candidate.chance("facing", name)
            if "1" in PLACES[candidate.kind]:
                chance = candidate.chance(
                    "axis", {"right": "level", "down": "upright"}.get(name, "")
                )
            elif candidate.kind == "battery" and self._starts_with_long_plate(heading):
                chance += 2  # surer than the detector
            side = max((1j, -1j), key=lambda way: self._chance_of_side(way * heading))
            places = {
                pin: place if side == 1j else complex(place).conjugate()
                for pin, place in PLACES[candidate.kind].items()
            }
            if candidate.kind in TRANSISTORS:  # a lead at its back is none of these
                places["back"] = 1
            costs = np.full((len(places), len(self.contacts) + len(places)), MISSING_COST)
            costs[3:] = BACK_COST
            for column, contact in enumerate(self.contacts):
                distances = np.abs(np.array([*places.values()]) - self._local(contact.at, heading))
                costs[:, column] = distances + self._doubt_of(contact)
            rows, columns = linear_sum_assignment(costs)
            pins = {
                pin: self.contacts[column]
                if column < len(self.contacts)
                else Contact(self._on_page(places[pin], heading), self.wiring.loose())
                for pin, column in zip(places, columns.tolist(), strict=True)
                if pin != "back"
            }
            yield costs[rows, columns].sum() - FACING_SAY * math.log(chance + 0.003), heading, pins

    def _doubt_of(self, contact: Contact) -> float:
        return SCRAP_COST if contact not in self.leads else STUB_COST * (contact not in self.links)

    def _starts_with_long_plate(self, heading: complex) -> bool:
        shares = [
            self.canvas.drawn_share(
                self._on_page(x - 1j, heading), self._on_page(x + 1j, heading), 0
            )
            for x in np.linspace(-1, 1, 60).tolist()
        ]
        plates = [
            max(run) for is_plate, run in groupby(shares, lambda share: share > 0.25) if is_plate
        ]
        return len(plates) > 1 and plates[0] > 1.25 * plates[-1]

    def _chance_of_side(self, way: complex) -> float:
        name = next(name for name, each in DIRECTIONS.items() if each == way)
        return self.candidate.chance("side", name)

    def _read_back(
        self, pins: dict[str, Contact], spare: list[Contact], heading: complex
    ) -> list[Contact]:
        """A lead opposite the gate is the bulk's, or the gate's own wire drawn straight through."""
        gate = pins["G" if "G" in pins else "B"]
        for lead in spare:
            place = self._local(lead.at, heading)
            if place.real > 0.6 and abs(place.imag) < 0.35:
                start = self._on_page(complex(-0.95, place.imag), heading)
                is_unbroken = self.canvas.drawn_share(start, lead.at) > 0.98
                through, bulk = (self.candidate.chance("back", n) for n in ("through", "bulk"))
                # Drawn through to its own source, a gate would be of no use.
                is_tied = "S" in pins and self.wiring.joined.connected(
                    lead.strand, pins["S"].strand
                )
                if (is_unbroken and bulk < 0.9 and not is_tied) or through > 0.7:
                    self.wiring.joined.merge(gate.strand, lead.strand)
                elif "G" in pins:
                    pins["B"] = lead
                else:
                    continue
                return [each for each in spare if each != lead]
        return spare

    def _mend_passing(self, spare: list[Contact], mates: list[Contact]) -> list[Contact]:
        """Join each lead that runs straight through the cut to its mate. Returns the others."""
        passing = set()
        for one, other in product(spare, mates):
            chord = other.at - one.at
            is_square = min(abs(chord.real), abs(chord.imag)) < 1.5 + 0.04 * abs(chord)
            if chord and is_square and self.canvas.drawn_share(one.at, other.at) > 0.97:
                self.wiring.joined.merge(one.strand, other.strand)
                passing |= {one, other}
        return [lead for lead in spare if lead not in passing]

    def _mend_clipped(self, spare: list[Contact]) -> None:
        """Join each spare lead to the nearest contact that ink in the cut's rim leads to."""
        if not spare:
            return
        rows, columns = window(grown(self.cut, 1.5))
        rim, origin = self.canvas.ink[rows, columns].copy(), complex(columns.start, rows.start)
        box = self.candidate.box
        rim[window(around(centre_of(box) - origin, CORE_SHARE * size_of(box)))] = False
        blots = ndimage.label(rim, np.ones((3, 3)))[0]

        def blot(contact: Contact) -> int:
            return int(blots[window(around(contact.at - origin, 1 + 1j))].max(initial=0))

        for lead in spare:
            mates = [each for each in self.leads if each != lead and blot(each) == blot(lead)]
            if mates and blot(lead):
                nearest = min(mates, key=lambda each: abs(each.at - lead.at))
                self.wiring.joined.merge(lead.strand, nearest.strand)

    def _straight_leads(self) -> list[Contact]:
        """Leads that leave squarely, one for each place, anticlockwise from the top left."""
        leads: list[Contact] = []
        for lead in self.leads:
            if all(abs(lead.at - other.at) > 0.15 * self.canvas.module for other in leads):
                leads.append(lead)
        return sorted(leads, key=lambda lead: -cmath.phase(self._local(lead.at, 1 + 1j)))

    def _many_pinned(self) -> Part:
        leads = self._straight_leads()
        if self.candidate.kind == "connector":  # drafters strap opposite pins across its body
            self._mend_passing(leads, leads)
        return Part(self.candidate, {str(number): lead for number, lead in enumerate(leads, 1)})

    def _taper(self, facing: str) -> float:
        """By what share of the box the ink is wider behind than ahead."""
        heading, widths = DIRECTIONS[facing], []
        for along in (-0.55, 0.55):
            start, end = (self._on_page(along + side, heading) for side in (-1j, 1j))
            inked = np.flatnonzero(self.canvas.inked(np.linspace(start, end, 200)))
            widths.append(np.ptp(inked) / 200 if len(inked) else 0.0)
        return float(widths[0] - widths[1]) * TAPER_SAY

    def _amplifier(self) -> Part:
        facing = max(DIRECTIONS, key=lambda n: self.candidate.chance("facing", n) + self._taper(n))
        heading = DIRECTIONS[facing]
        side = max((1j, -1j), key=lambda way: self._chance_of_side(way * heading))
        places = {lead: self._local(lead.at, heading) for lead in self._straight_leads()}
        leads = sorted(places, key=lambda lead: -(places[lead] / side).real)
        inputs = [
            lead for lead in leads if places[lead].real < -0.85 and abs(places[lead].imag) < 0.9
        ]
        ahead = [lead for lead in leads if lead not in inputs and places[lead].real > 0.5]
        tip = [lead for lead in ahead if abs(places[lead].imag) < 0.2][:1]
        others = [lead for lead in leads if lead not in inputs + tip]
        others = self._mend_passing(others, others)
        # The tip may touch a wire that runs across it.
        across = [lead for lead in ahead if places[lead].real > 0.75][:1]
        outputs = tip or [lead for lead in others if lead in ahead] or across
        if not outputs and (stray := self._stray_lead(self._on_page(0.9, heading), heading)):
            outputs = [stray]
        outputs = list({self.wiring.joined[lead.strand]: lead for lead in outputs}.values())
        supplies = [lead for lead in others if places[lead].real < 0.4]
        self._mend_clipped([lead for lead in others if lead not in outputs + supplies])
        pins = _named(inputs, "IN") | _named(outputs, "OUT")
        supplies.sort(key=lambda lead: (lead.at.imag, lead.at.real))
        return Part(self.candidate, pins, _named(supplies, "V"))


def _named(leads: list[Contact], stem: str) -> dict[str, Contact]:
    endings = {1: [""], 2: ["+", "-"]}.get(len(leads), [str(n + 1) for n in range(len(leads))])
    return {stem + ending: lead for ending, lead in zip(endings, leads, strict=True)}
