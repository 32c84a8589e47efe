"""What the words on a diagram are likely to be."""

import re

from converter.drawing.circuit.vocabulary import BIPOLAR, MOS
from exporters.quantities import is_quantity
from exporters.spice import DIODES

# The letters that open each kind's designators, in IEC, ANSI and GOST use. The first is ours.
PREFIXES = {
    "resistor": ("R",),
    "potentiometer": ("RV", "R", "VR", "P", "RP", "POT"),
    "capacitor": ("C",),
    "inductor": ("L",),
    "transformer": ("T", "TR", "TV", "L"),
    **dict.fromkeys(DIODES, ("D", "VD", "CR", "LED", "ZD", "Z", "DZ", "HL", "V")),
    **dict.fromkeys(BIPOLAR, ("Q", "T", "TR", "VT", "V")),
    **dict.fromkeys(MOS, ("M", "Q", "T", "MN", "MP", "N", "P", "VT")),
    "amplifier": ("U", "IC", "A", "OP", "OA", "DA", "N"),
    "voltage_source": ("V", "E", "G"),
    "current_source": ("I", "J"),
    "battery": ("V", "B", "BT", "BAT", "GB", "E"),
    "switch": ("SW", "S", "SA", "SB", "K"),
    "jumper": ("JP", "J", "W", "LK"),
    "jack": ("J", "X", "XS", "CON"),
    "connector": ("J", "P", "X", "CN", "CON", "XP", "XS", "JP"),
    "fuse": ("F", "FU"),
    "lamp": ("LP", "LA", "L", "DS", "H", "HL", "E"),
    "breaker": ("QF", "Q", "CB"),
    "disconnector": ("QS", "Q", "DS"),
    "power_transformer": ("T", "TR"),
    "generator": ("G",),
    "motor": ("M",),
    "valve": ("V", "VL", "VT", "U", "T"),
}
OTHER_PREFIXES = ("U", "IC", "DD", "D", "A", "K", "X", "Y", "N", "OK", "LS", "V")
QUANTITIES = {
    "resistor": "R",
    "potentiometer": "R",
    "capacitor": "C",
    "inductor": "L",
    "voltage_source": "V",
    "battery": "V",
    "current_source": "I",
}

_DESIGNATOR = re.compile(r"([A-Z]{1,3}|Sw)_? ?([0-9OIl]{1,3})([A-Ha-h]?)")
_KNOWN_PREFIXES = {prefix for each in (*PREFIXES.values(), OTHER_PREFIXES) for prefix in each}
_AS_DIGITS = str.maketrans("OoIl", "0011")
_NUMBER = re.compile(r"(?<![A-Za-z])[\d.,OoIl]+")
_GROUND = re.compile(r"GND|GROUND|0 ?V")
_SUPPLY = re.compile(
    r"[-+]?[AD]?(V(DD|SS|CC|EE|BAT)\w?|GND[ADP]?)|[-+]\d+([.,]\d+)? ?V\d?|V[-+]|\dV\d"
)


def prefixes_of(kind: str) -> tuple[str, ...]:
    return PREFIXES.get(kind, OTHER_PREFIXES)


def designator(text: str) -> tuple[str, str] | None:
    """Its prefix and its whole, with letters that were read for digits put right."""
    found = _DESIGNATOR.fullmatch(text)
    if not found:
        return None
    prefix, digits, unit = found[1].upper(), found[2], found[3]
    if prefix not in _KNOWN_PREFIXES and prefix[-1] == "I" and prefix[:-1] in _KNOWN_PREFIXES:
        prefix, digits = prefix[:-1], f"1{digits}"
    digits = digits.translate(_AS_DIGITS)
    # Textbooks qualify the letter, as in MB1 and RF2.
    stem = prefix[0] if prefix not in _KNOWN_PREFIXES and len(prefix + digits) < 4 else prefix
    is_likely = stem in _KNOWN_PREFIXES and (stem == prefix or stem in "MQRC") and digits[0] != "0"
    return (stem, prefix + digits + unit) if is_likely else None


def quantity(text: str, kind: str) -> str | None:
    """The value of a part of this kind, with letters that were read for digits put right."""
    mended = _NUMBER.sub(lambda number: number[0].translate(_AS_DIGITS), text)
    for spelling in (text, mended):
        if re.search(r"\d", text) and is_quantity(spelling, QUANTITIES[kind]):
            return spelling
    return None


def net_name(text: str) -> str:
    """One spelling for a supply, however its subscript or its sign was read."""
    plain = re.sub(r"[\s_]", "", re.sub("[\u2010-\u2015\u2212]", "-", text)).upper()
    if _GROUND.fullmatch(plain):
        return "GND"
    return plain if _SUPPLY.fullmatch(plain) else text.strip()


def is_supply(name: str) -> bool:
    return bool(_SUPPLY.fullmatch(name))
