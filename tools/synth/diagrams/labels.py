"""What is written beside symbols. The stock is small, so that painted words can be kept."""

from random import Random

_LETTERS = ("R", "C", "L", "D", "Q", "M", "U", "J", "JP", "SW", "RV", "T", "F", "G", "QF", "VD")
_VALUES = [
    "100k",
    "4.7k",
    "22nF",
    "10uF",
    "47mH",
    "1N4148",
    "BC547",
    "LED",
    "TL072",
    "ECC83",
    "6L6",
    ".047",
    "IN",
    "OUT",
    "2N3904",
    "330",
    "1M",
    "0.1uF",
    "11kV",
    "630A",
    "Vin",
    "Vout",
    "BIAS",
    "CLK",
    "74HC00",
    "AUX_IN",
    "5MVA",
    "10/1",
    "ON/OFF",
    "8",
    "0",
    "I",
    "x",
    "+",
    "-",
]
_NAMES = {
    "ground": ("GND", "GND", "0V", "AGND"),
    "supply": ("+12V", "-12V", "+5V", "VCC", "VDD", "VSS", "+3.3V", "-15V"),
    "terminal": ("Vin", "Vout", "A", "IN", "OUT"),
}
_NOTES = (
    "NOTE: All resistors are 1/4 W, 5% (unless marked).",
    "The quick brown fox jumps over the lazy dog",
    "Sheet: 1/3  Rev: B  Date: 2004-06-18  Size: A4",
    "Adjust the gain so that the output is 0 dB => OK",
    "Figure 8. Schematic of the proposed amplifier",
    "DO NOT FIT C10 OR D8 ON BOARDS WITH OPTION Q",
)


def label_for(kind: str, random: Random) -> list[str]:
    if kind in ("hop", "no_connect"):
        return []
    if kind in _NAMES:
        return [random.choice(_NAMES[kind])] * 2
    return [f"{random.choice(_LETTERS)}{random.choice((1, 2, 8, 10))}", random.choice(_VALUES)]


def prose(random: Random) -> str:
    return random.choice(_NOTES)
