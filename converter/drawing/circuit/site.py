"""A part where it stands among the strands that stop at it."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy import ndimage

from converter.drawing.circuit.bodies import STRAIGHT_SIDED
from converter.drawing.circuit.canvas import Canvas
from converter.drawing.circuit.vocabulary import DIRECTIONS
from converter.drawing.circuit.wires import Contact, Wiring
from converter.geometry.boxes import Box, around, centre_of, grown, size_of, window
from converter.symbols.evidence import Candidate

LONGEST_STRAY_MODULES, STRAY_ASIDE_MODULES = 0.8, 0.2
CORE_SHARE = 0.62  # of a box: wires that clip the box keep outside this
STRAY_DRAWN_SHARE = 0.75  # of the way to a stray lead
PASSING_DRAWN_SHARE = 0.97  # of the way through the cut
# A passing wire is level or upright to within this, plus this share of its length.
ASIDE_PIXELS = 1.5
ASIDE_SHARE = 0.04
SAME_LEAD_MODULES = 0.15


@dataclass
class Device:
    candidate: Candidate
    pins: dict[str, Contact]
    # An amplifier's, which are left out unless it is a named device.
    supply_pins: dict[str, Contact] = field(default_factory=dict)


def numbered_pins(leads: Sequence[Contact], stem: str) -> dict[str, Contact]:
    """One alone needs no number."""
    return {stem + str(n) * (len(leads) > 1): lead for n, lead in enumerate(leads, 1)}


@dataclass
class Site:
    candidate: Candidate
    cut: Box
    contacts: list[Contact]
    leads: list[Contact]  # the contacts whose wires go somewhere
    links: list[Contact]  # and those whose wires reach another part
    wiring: Wiring
    canvas: Canvas

    def local(self, point: complex, heading: complex) -> complex:
        box = self.cut if self.candidate.kind in STRAIGHT_SIDED else self.candidate.box
        offset, half = point - centre_of(box), size_of(box) / 2
        return complex(offset.real / max(half.real, 1), offset.imag / max(half.imag, 1)) / heading

    def on_page(self, place: complex, heading: complex) -> complex:
        box, turned = self.candidate.box, place * heading
        half = size_of(box) / 2
        return centre_of(box) + complex(turned.real * half.real, turned.imag * half.imag)

    def live_wires(self) -> set[int]:
        """Those that reach any part, less the scraps of this one that lie outside its cut."""
        scraps = (each for each in self.contacts if each not in self.leads)
        return self.wiring.live() - {self.wiring.joined[each.strand] for each in scraps}

    def stray_lead(self, at: complex, way: complex) -> Contact | None:
        """The wire of a pin that the cut missed, or whose first stretch was lost among letters."""
        module, joined, live = self.canvas.module, self.wiring.joined, self.live_wires()
        points, owners = self.wiring.within(around(at, LONGEST_STRAY_MODULES * module * (2 + 2j)))
        steps = (points - at) / way
        ahead = np.flatnonzero(
            (steps.real > 0) & (np.abs(steps.imag) < STRAY_ASIDE_MODULES * module)
        )
        for index in ahead[np.argsort(np.abs(steps[ahead]))].tolist():
            point, strand = complex(points[index]), int(owners[index])
            start = point - way * steps[index].real
            if joined[strand] in live and self.canvas.drawn_share(start, point) > STRAY_DRAWN_SHARE:
                return Contact(point, strand)
        return None

    def side(self, heading: complex) -> complex:
        """Where its emitter, source or non-inverting input lies, if it faces this way."""
        names = {way: name for name, way in DIRECTIONS.items()}
        return max((1j, -1j), key=lambda way: self.candidate.chance("side", names[way * heading]))

    def mend_passing(self, spare: list[Contact], mates: list[Contact]) -> list[Contact]:
        """Join each lead that runs straight through the cut to its mate. Returns the others."""
        passing = set()
        for one, other in product(spare, mates):
            chord = other.at - one.at
            aside = min(abs(chord.real), abs(chord.imag))
            is_square = aside < ASIDE_PIXELS + ASIDE_SHARE * abs(chord)
            if (
                chord
                and is_square
                and self.canvas.drawn_share(one.at, other.at) > PASSING_DRAWN_SHARE
            ):
                self.wiring.joined.merge(one.strand, other.strand)
                passing |= {one, other}
        return [lead for lead in spare if lead not in passing]

    def mend_clipped(self, spare: list[Contact]) -> None:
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

    def straight_leads(self) -> list[Contact]:
        """Leads that leave squarely, one for each place, anticlockwise from the top left."""
        leads: list[Contact] = []
        for lead in self.leads:
            if all(
                abs(lead.at - other.at) > SAME_LEAD_MODULES * self.canvas.module for other in leads
            ):
                leads.append(lead)
        return sorted(leads, key=lambda lead: -cmath.phase(self._as_taught(lead.at) / (1 + 1j)))

    def _as_taught(self, point: complex) -> complex:
        """Its place in the box, with a copy of a taught symbol turned back to its example."""
        place = self.local(point, 1) / self.candidate.turn
        return place.conjugate() if self.candidate.mirrored else place
