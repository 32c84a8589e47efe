"""The number that a dimension prints, and what its signs say of it."""

import re
from dataclasses import dataclass
from typing import Literal

Unit = Literal["mm", "cm", "m", "in"]
Sign = Literal["", "radius", "diameter", "angle"]

SPELLING = str.maketrans(
    {
        "⌀": "Ø",
        "ø": "Ø",
        "φ": "Ø",
        "Φ": "Ø",
        "Ф": "Ø",
        "∅": "Ø",
        "º": "°",
        "\u00d7": "X",
        "\u2044": "/",
    }
    | {"·": ".", "”": '"', "″": '"', "“": '"', "\u2019": "'", "\u2032": "'", "\u2013": "-"}
    | {"¼": " 1/4", "½": " 1/2", "¾": " 3/4", "⅛": " 1/8", "⅜": " 3/8", "⅝": " 5/8", "⅞": " 7/8"}
)
_FRACTION = r"(?:(?P<whole>\d{1,3})[ -])?(?P<above>\d{1,2})/(?P<below>64|32|16|8|4|2)(?!\d)"
_DECIMAL = r"(?P<decimal>\d{1,3}(?: \d{3})+(?![\d.,])|\d*[.,]\d+|\d+)(?P<half>⁵)?"
FIGURE = re.compile(
    r"(?:\d{1,2} ?X ?(?=[ØRM])|\d{1,2}X |.*= ?|APPROX\.? ?|[(\[~≈□-] ?)?(?P<sign>S?[ØR]|M)? ?"
    rf"(?:(?P<feet>\d{{1,4}})'[ -]*)?(?:{_FRACTION}|{_DECIMAL})?"
    r" ?(?P<unit>\"|°|(?:MM|CM|M|IN)(?![\w²]))?(?P<rest>.*)"
)
# What may follow a figure: a tolerance, a fit, a chamfer's angle, a count, or a drafter's note.
QUALIFIER = re.compile(
    r"[ .,)\]*]*(?:$|[±+-] ?[\d.,]|X ?\d|[A-HJ-NP]{1,2}\d{1,2}\b|\d+ ?(?:PL|HOLES|')"
    r"|(?:REF|BSC|BASIC|TYP|MAX|MIN|NOM|DIA|RAD|THRU|DEEP|CRS|CTRS|LG|EQ|O\.?[CD]|I\.?D)|[DR]\b)"
)
DIAMETER_WORD, RADIUS_WORD = re.compile(r"\b(DIA|D\b)"), re.compile(r"\b(RAD|R\b)")
MAX_DIGITS = 7
MAX_LIMIT_RATIO = 1.35  # between an upper and a lower limit


@dataclass(frozen=True, slots=True)
class Figure:
    value: float  # in `unit`, or in degrees
    number: str  # as it is printed; empty for feet and fractions
    unit: Unit | None = None  # if it is printed
    sign: Sign = ""

    @property
    def decimals(self) -> int:
        return len(re.split("[.,]", self.number + ".")[1])


def parse_figure(text: str) -> Figure | None:
    """None for a row that is no measure, such as "2 PLACES" or "12.5 m²"."""
    text = " ".join(text.translate(SPELLING).replace("''", '"').upper().split())
    found = FIGURE.fullmatch(text)
    if not found or not QUALIFIER.match(found["rest"]):
        return None
    number = (found["decimal"] or "").replace(" ", "")
    if len(number) > MAX_DIGITS or re.match(r"0\d", number):
        return None
    value = float(number.replace(",", ".") or 0)
    if found["half"]:  # builders raise the half centimetre
        value += 0.5 if number.isdigit() else 0.005
    if found["above"]:
        value = int(found["whole"] or 0) + int(found["above"]) / int(found["below"])
    value += 12 * int(found["feet"] or 0)
    if not value:
        return None
    units: dict[str, Unit] = {"MM": "mm", "CM": "cm", "M": "m", "IN": "in", '"': "in"}
    unit = "in" if found["feet"] or found["above"] else units.get(found["unit"])
    return Figure(value, "" if found["feet"] else number, unit, _sign(found))


def with_lost_marks(text: str) -> list[str]:
    """What a row may have been before wear took its decimal point, or a raised 5 was read flat."""
    digits = re.search(r"(?<![\d.,])\d+(?![\d.,/])", text)
    places = range(*digits.span()) if digits else ()
    raised = [f"{text[:-1]}⁵"] if re.fullmatch(r"(\d+[.,]\d\d|\d\d?)5", text) else []
    # A point that has run into a 1 makes an L or a J of it.
    parted = re.sub(r"J(?=\d)", ".1", re.sub(r"\bL(?=\d)", "1.", text))
    bare = re.sub(r"^[-+](?=[\d.])", "", text)  # the end of its line
    pointed = [f"{text[:place]}.{text[place:]}" for place in places]
    return [each for each in (*raised, parted, bare, *pointed) if each != text]


def are_limits(one: Figure, other: Figure) -> bool:
    smaller, larger = sorted((one.value, other.value))
    return one.decimals == other.decimals > 0 and smaller < larger < MAX_LIMIT_RATIO * smaller


def as_limit_of(text: str, other: Figure) -> str | None:
    """A whole number has lost its point, if it is then the other's limit."""
    pointed = with_lost_marks(text) if text.isdigit() else []
    figures = ((each, parse_figure(each)) for each in pointed)
    return next((each for each, figure in figures if figure and are_limits(figure, other)), None)


def sign_in_words(text: str) -> Sign:
    return (
        "diameter" if DIAMETER_WORD.search(text) else "radius" if RADIUS_WORD.search(text) else ""
    )


def _sign(found: re.Match[str]) -> Sign:
    signs: dict[str, Sign] = {"Ø": "diameter", "R": "radius"}
    if found["unit"] == "°":
        return "angle"
    return signs.get((found["sign"] or " ")[-1]) or sign_in_words(found["rest"])
