"""The symbols that the electrical detector knows.

A candidate's box holds the symbol's body with a little paper around it, and its anchor is the
centre of that box.
"""

from converter.symbols.vocabulary import Attribute, Vocabulary

# Lengths in a diagram are in modules. One is the height of a transistor: 5 or 6 mm on CAD sheets.
MODULE = 26  # pixels, in the images that the detector reads

DIRECTIONS = {"right": 1 + 0j, "down": 1j, "left": -1 + 0j, "up": -1j}

BIPOLAR = ("npn", "pnp")
MOS = ("nmos", "pmos")
TRANSISTORS = BIPOLAR + MOS
POLARISED = ("diode", "voltage_source", "current_source", "battery")
SYMMETRIC = ("resistor", "capacitor", "inductor", "fuse", "lamp", "jumper")
POWER = ("breaker", "disconnector", "power_transformer", "generator", "motor")
MANY_PINNED = ("transformer", "switch", "jack", "connector", "box", "unknown")
PARTS = (
    *SYMMETRIC,
    *POLARISED,
    *TRANSISTORS,
    *POWER,
    *MANY_PINNED,
    "potentiometer",
    "amplifier",
    "gate",
    "valve",
)
# These may have words inside them.
LETTERED = ("amplifier", "gate", "box", "connector", "jack", "unknown", "generator", "motor")
MARKS = ("ground", "supply", "terminal", "hop", "no_connect")

ATTRIBUTES = {
    "axis": Attribute(("level", "upright"), (*SYMMETRIC, "potentiometer")),
    # From gate to channel, anode to cathode, plus to minus, inputs to output, or along the arrow.
    # A valve faces from its cathode to its anode.
    "facing": Attribute(
        tuple(DIRECTIONS), (*POLARISED, *TRANSISTORS, "amplifier", "gate", "valve")
    ),
    # Where the emitter, the source or the non-inverting input lies.
    "side": Attribute(tuple(DIRECTIONS), (*TRANSISTORS, "amplifier")),
    # What leaves a transistor opposite its gate: the bulk's lead, or the gate's own wire.
    "back": Attribute(("none", "bulk", "through"), TRANSISTORS),
    "variety": Attribute(("diode", "zener", "schottky", "led", "photodiode"), ("diode",)),
    "logic": Attribute(("and", "nand", "or", "nor", "xor", "xnor", "not"), ("gate",)),
}

VOCABULARY = Vocabulary({"parts": PARTS, "marks": MARKS}, ATTRIBUTES, masks=("text",))

# The usual longer side of a box, in modules, for the kinds that give away a diagram's scale.
USUAL_SIZES = {
    **dict.fromkeys(TRANSISTORS, 1.0),
    **dict.fromkeys(("resistor", "potentiometer", "inductor", "fuse", "switch"), 0.95),
    **dict.fromkeys(("voltage_source", "current_source", "lamp", "disconnector"), 1.0),
    **dict.fromkeys(("generator", "motor", "jumper"), 1.15),
    **dict.fromkeys(("gate", "jack", "power_transformer"), 1.5),
    "amplifier": 1.9,
    "battery": 0.8,
    "breaker": 0.8,
    "capacitor": 0.7,
    "diode": 0.6,
    "ground": 0.62,
}


def reflected(answer: str) -> str:
    """An answer as it is in a mirror that swaps left and right."""
    return {"left": "right", "right": "left"}.get(answer, answer)
