"""An amplifier's pins, which are not of a fixed number."""

import numpy as np

from converter.drawing.circuit.site import Device, Site, numbered_pins
from converter.drawing.circuit.vocabulary import DIRECTIONS
from converter.drawing.circuit.wires import Contact
from converter.geometry.boxes import grown

TAPER_SAY = 2.0  # beside the chance of an amplifier's facing
# Where leads lie, in half boxes from the middle of an amplifier that faces ahead.
INPUTS_BEHIND = 0.85
INPUTS_ASIDE = 0.9
OUTPUTS_AHEAD = 0.5
TIP_ASIDE = 0.2
GRAZING_AHEAD = 0.75
GRAZING_ASIDE = 0.5
SUPPLIES_AHEAD = 0.4  # at most


def read_amplifier(site: Site) -> Device:
    facing = max(DIRECTIONS, key=lambda n: site.candidate.chance("facing", n) + _taper(site, n))
    heading = DIRECTIONS[facing]
    side = site.side(heading)
    places = {lead: site.local(lead.at, heading) for lead in site.straight_leads()}
    leads = sorted(places, key=lambda lead: -(places[lead] / side).real)
    inputs = [
        lead
        for lead in leads
        if places[lead].real < -INPUTS_BEHIND and abs(places[lead].imag) < INPUTS_ASIDE
    ]
    ahead = [lead for lead in leads if lead not in inputs and places[lead].real > OUTPUTS_AHEAD]
    tip = [lead for lead in ahead if abs(places[lead].imag) < TIP_ASIDE][:1]
    others = [lead for lead in leads if lead not in inputs + tip]
    others = site.mend_passing(others, others)
    # The tip may touch a wire that runs across it.
    across = [lead for lead in ahead if places[lead].real > GRAZING_AHEAD][:1]
    outputs = tip or [lead for lead in others if lead in ahead] or across
    if not outputs and (stray := site.stray_lead(site.on_page(0.9, heading), heading)):
        outputs = [stray]
    outputs = outputs or _grazing(site, heading)
    outputs = list({site.wiring.joined[lead.strand]: lead for lead in outputs}.values())
    supplies = [lead for lead in others if places[lead].real < SUPPLIES_AHEAD]
    site.mend_clipped([lead for lead in others if lead not in outputs + supplies])
    pins = _named(inputs, "IN") | _named(outputs, "OUT")
    supplies.sort(key=lambda lead: (lead.at.imag, lead.at.real))
    return Device(site.candidate, pins, _named(supplies, "V"))


def _grazing(site: Site, heading: complex) -> list[Contact]:
    """Wires that turn aside just where they leave the cut, as a pair of outputs may."""
    wiring, live = site.wiring, site.live_wires()
    points, strands = wiring.within(grown(site.cut, 2 * site.canvas.pen))
    near = (Contact(*each) for each in zip(points.tolist(), strands.tolist(), strict=True))
    places = {
        each: site.local(each.at, heading) for each in near if wiring.joined[each.strand] in live
    }
    ahead = [
        each
        for each, place in places.items()
        if place.real > GRAZING_AHEAD and abs(place.imag) < GRAZING_ASIDE
    ]
    return sorted(ahead, key=lambda each: places[each].imag)


def _taper(site: Site, facing: str) -> float:
    """By what share of the box the ink is wider behind than ahead."""
    heading, widths = DIRECTIONS[facing], []
    for along in (-0.55, 0.55):
        start, end = (site.on_page(along + side, heading) for side in (-1j, 1j))
        inked = np.flatnonzero(site.canvas.inked(np.linspace(start, end, 200, dtype=complex)))
        widths.append(np.ptp(inked) / 200 if len(inked) else 0.0)
    return float(widths[0] - widths[1]) * TAPER_SAY


def _named(leads: list[Contact], stem: str) -> dict[str, Contact]:
    if len(leads) == 2:
        return {f"{stem}+": leads[0], f"{stem}-": leads[1]}
    return numbered_pins(leads, stem)
