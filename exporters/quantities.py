"""Values as diagrams write them, from 4k7 and 104 to .05 MFD, read as SPICE numbers."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

# For each of SPICE's letters, the ways to write a prefix with its unit, and what SPICE writes.
# On paper M is mega, but to SPICE it is milli. Nobody means megafarads: old sheets write MF for µF.
_OHMS, _FARADS = "(?i:Ω|ohms?)", "(?i:f|fds?|farads?)"
_HENRIES, _VOLTS, _AMPERES = "(?i:h|hys?|henr(y|ies|ys))", "(?i:v|volts?)(?i: ?dc)?", "(?i:a|amps?)"
_MICRO, _KILO = "([uUμ]|(?i:micro-?))", "(?i:k|kilo?-?)"
SCALES = {
    "R": {
        f"[RE]|{_OHMS}": "",
        f"m ?{_OHMS}?": "m",
        f"{_KILO} ?{_OHMS}?": "k",
        f"(M|(?i:meg[as]?)) ?{_OHMS}?": "Meg",
        f"G ?{_OHMS}?": "G",
    },
    "C": {
        "F|(?i:farads?)": "",
        "fF": "f",
        "mF?": "m",
        f"({_MICRO}|[mM]) ?{_FARADS}?": "u",
        f"(?i:n|nano-?) ?{_FARADS}?": "n",
        f"(?i:p|pico-?|mm|uu|μμ|micro-?micro-?) ?{_FARADS}?": "p",
    },
    "L": {
        _HENRIES: "",
        f"(?i:m|milli-?) ?{_HENRIES}?": "m",
        f"{_MICRO} ?{_HENRIES}?": "u",
        f"[nN] ?{_HENRIES}?": "n",
        f"[pP] ?{_HENRIES}?": "p",
    },
    **{
        letter: {
            unit: "",
            f"[mM] ?({unit})?": "m",
            f"{_MICRO} ?({unit})?": "u",
            f"[nN] ?({unit})?": "n",
            f"{_KILO} ?({unit})?": "k",
        }
        for letter, unit in (("V", _VOLTS), ("I", _AMPERES))
    },
}
UNIT_INITIALS = {"C": "f", "L": "h"}  # of the parts on which a bare number says nothing
NUMBER = re.compile(
    r"(?P<thousands>[1-9]\d{0,2}(?:(?:,\d{3})+|(?: 000)+| \d00(?= ?Ω)))(?![\d.,])"
    r"|(?P<share>[13]/[248])(?![\d.,])"
    r"|(?P<plain>\d*[.,]\d+|\d+)",
    re.ASCII,
)
INFIXED = re.compile(r"(\d*)([RkKMGpPnNuUμmV])(\d{1,3})(?![\d.,])", re.ASCII)
# What may follow a value: a working voltage, a power, a tolerance, a taper or a dielectric.
_RATING = r"\d[\d./]* ?(?:k?W?V(?:DC|AC)?|m?W|WATTS?|%|m?A)|[A-CJ-M]|[A-Z]\w\w+"
RATINGS = re.compile(rf"(?i)(?:[ /,.]+[(±]?(?:{_RATING})\)?)*")
LOST_POINT = re.compile(r"0\d")  # such as 001, which was .001
LONGEST_UNIT = 20  # letters
BARE_VOLTAGE = re.compile(r"[ /-]+\d{2,4}$")  # after a capacitance
CAPACITOR_CODE = re.compile(r"(1[012358]|2[0247]|3[039]|47|5[16]|68|75|82|91)([1-6])[JKMZ]?")


def spice_number(value: str, letter: str, notes: Iterable[str] = ()) -> str | None:
    """The value of a part with this SPICE letter, or None if its size is not certain.

    `notes` are the lines of lettering on its sheet, which may name the unit of a bare number.
    """
    read = _read(value, letter)
    if read is None or LOST_POINT.match(read[0]):
        return None
    number, scale = read
    if scale is not None:
        return number + scale
    if letter not in UNIT_INITIALS:
        return number
    noted, is_small = _noted_scales(notes, letter), Decimal(number) < 1
    if letter == "C" and is_small and noted != {"p"} and "n" not in noted:
        return f"{number}u"  # by a custom as old as the capacitor
    if noted == {"u", "p"}:  # "values under 1 in µF, others in pF"
        return f"{number}p"
    return number + noted.pop() if len(noted) == 1 and not (is_small and noted == {"p"}) else None


def is_quantity(value: str, letter: str) -> bool:
    """Whether it could be such a part's value, even if its unit is left unsaid."""
    return _read(value, letter) is not None


def _read(value: str, letter: str) -> tuple[str, str | None] | None:
    """Its number, and its scale if that is written."""
    text = unicodedata.normalize("NFKC", value).replace("\u2044", "/").strip().rstrip(".")
    sign = "-" if text.startswith(("-", "\u2212")) else ""
    text = text.lstrip("+-\u2212")
    if sign and letter not in "VI":
        return None
    if letter == "C":
        text = BARE_VOLTAGE.sub("", text)
        if (code := CAPACITOR_CODE.match(text)) and RATINGS.fullmatch(text, code.end()):
            nanofarads = Decimal(code[1]).scaleb(int(code[2]) - 3)
            return f"{nanofarads:f}", "n"
    if infixed := INFIXED.match(text):
        whole, prefix, fraction = infixed.groups()
        if not whole and prefix != "R":  # such as M1 or V2, which are names
            return None
        text = f"{whole}.{fraction}{prefix}{text[infixed.end() :]}"
    if not (found := NUMBER.match(text)):
        return None
    number, rest = sign + _digits(found), text[found.end() :]
    # The longest spelling of a unit that leaves nothing but ratings.
    for end in range(min(len(rest), LONGEST_UNIT), 0, -1):
        for spelling, scale in SCALES[letter].items():
            if re.fullmatch(spelling, rest[:end].lstrip()) and RATINGS.fullmatch(rest, end):
                return number, scale
    # After a bare number a word may be a unit that is not known.
    is_bare = RATINGS.fullmatch(rest) and not re.match(r"\W*[^\W\d]", rest)
    return (number, None) if is_bare and not found["share"] else None


def _digits(found: re.Match[str]) -> str:
    if found["share"]:
        above, below = found["share"].split("/")
        return str(Decimal(above) / Decimal(below))
    if found["thousands"]:
        return re.sub("[ ,]", "", found["thousands"])
    return re.sub(r"^\.", "0.", found["plain"].replace(",", "."))


def _noted_scales(notes: Iterable[str], letter: str) -> set[str]:
    """Those that a note such as "all capacitors in MFD" names, on whichever of its lines."""
    lines = (unicodedata.normalize("NFKC", line).replace(".", "") for line in notes)
    return {
        scale
        for line in lines
        for word in re.findall(r"(?i)\b(?:in|are) +(?=([^\W\d][\w-]+))", line)
        if UNIT_INITIALS[letter] in word.lower() and word != "mF"
        for spelling, scale in SCALES[letter].items()
        if re.fullmatch(spelling, word)
    }
