"""A valve's pins: its anodes, its grids from the cathode outwards, and its cathode."""

from converter.drawing.circuit.site import Device, Site, numbered_pins
from converter.drawing.circuit.vocabulary import DIRECTIONS
from converter.drawing.circuit.wires import Contact

# In a box from -1 - 1j to 1 + 1j, with the anode to the right.
END_OF_ENVELOPE = 0.6


def read_valve(site: Site) -> Device:
    """A heater's legs lead nowhere on most sheets, and are then no pins."""
    heading = DIRECTIONS[site.candidate.best("facing")]
    places = {lead: site.local(lead.at, heading) for lead in site.straight_leads()}
    leads = sorted(places, key=lambda lead: places[lead].real)
    behind = [lead for lead in leads if places[lead].real < -END_OF_ENVELOPE]
    anodes = [lead for lead in leads if places[lead].real > END_OF_ENVELOPE]
    grids = [lead for lead in leads if lead not in behind + anodes]
    # The cathode's lead is at one side of the heater's.
    wired = [lead for lead in behind if lead in site.links] or behind[:1]
    wired.sort(key=lambda lead: -abs(places[lead].imag))
    pins: dict[str, Contact] = {}
    for stem, some in (("A", anodes), ("G", grids), ("K", wired[:1]), ("H", wired[1:])):
        pins |= numbered_pins([lead for lead in some if lead in site.links] or some, stem)
    return Device(site.candidate, pins)
