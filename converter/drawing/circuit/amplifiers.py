"""An amplifier's pins, which are not of a fixed number."""

import numpy as np

from converter.drawing.circuit.site import Device, Site
from converter.drawing.circuit.vocabulary import DIRECTIONS
from converter.drawing.circuit.wires import Contact

TAPER_SAY = 2.0  # beside the chance of an amplifier's facing


def read_amplifier(site: Site) -> Device:
    facing = max(DIRECTIONS, key=lambda n: site.candidate.chance("facing", n) + _taper(site, n))
    heading = DIRECTIONS[facing]
    side = site.side(heading)
    places = {lead: site.local(lead.at, heading) for lead in site.straight_leads()}
    leads = sorted(places, key=lambda lead: -(places[lead] / side).real)
    inputs = [lead for lead in leads if places[lead].real < -0.85 and abs(places[lead].imag) < 0.9]
    ahead = [lead for lead in leads if lead not in inputs and places[lead].real > 0.5]
    tip = [lead for lead in ahead if abs(places[lead].imag) < 0.2][:1]
    others = [lead for lead in leads if lead not in inputs + tip]
    others = site.mend_passing(others, others)
    # The tip may touch a wire that runs across it.
    across = [lead for lead in ahead if places[lead].real > 0.75][:1]
    outputs = tip or [lead for lead in others if lead in ahead] or across
    if not outputs and (stray := site.stray_lead(site.on_page(0.9, heading), heading)):
        outputs = [stray]
    outputs = list({site.wiring.joined[lead.strand]: lead for lead in outputs}.values())
    supplies = [lead for lead in others if places[lead].real < 0.4]
    site.mend_clipped([lead for lead in others if lead not in outputs + supplies])
    pins = _named(inputs, "IN") | _named(outputs, "OUT")
    supplies.sort(key=lambda lead: (lead.at.imag, lead.at.real))
    return Device(site.candidate, pins, _named(supplies, "V"))


def _taper(site: Site, facing: str) -> float:
    """By what share of the box the ink is wider behind than ahead."""
    heading, widths = DIRECTIONS[facing], []
    for along in (-0.55, 0.55):
        start, end = (site.on_page(along + side, heading) for side in (-1j, 1j))
        inked = np.flatnonzero(site.canvas.inked(np.linspace(start, end, 200, dtype=complex)))
        widths.append(np.ptp(inked) / 200 if len(inked) else 0.0)
    return float(widths[0] - widths[1]) * TAPER_SAY


def _named(leads: list[Contact], stem: str) -> dict[str, Contact]:
    endings = {1: [""], 2: ["+", "-"]}.get(len(leads), [str(n + 1) for n in range(len(leads))])
    return {stem + ending: lead for ending, lead in zip(endings, leads, strict=True)}
