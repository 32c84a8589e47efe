"""Lengths, scales and page lists as people type them. A ValueError says what is wrong."""

import re
import unicodedata

from exporters.units import MM_PER_INCH

MM_PER_UNIT = {
    **dict.fromkeys(["mm", "millimetre", "millimeter"], 1.0),
    **dict.fromkeys(["cm", "centimetre", "centimeter"], 10.0),
    **dict.fromkeys(["m", "metre", "meter"], 1000.0),
    **dict.fromkeys(["km"], 1e6),
    **dict.fromkeys(["in", "inch", "inche", '"', "''"], MM_PER_INCH),
    **dict.fromkeys(["ft", "foot", "feet", "'"], 304.8),
}
SMALLEST, LARGEST = 1e-6, 1e9
LAST_PAGE = 99_999
PAPERS_MM = {
    **{f"a{n}": (int(1189.5 / 2 ** ((n + 1) / 2)), int(1189.5 / 2 ** (n / 2))) for n in range(7)},
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
    "ledger": (279.4, 431.8),
}

DECIMAL = re.compile(r"[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+")
FRACTION = re.compile(r"(?:([0-9]+)[ -])?([0-9]+)/([1-9][0-9]*)")
GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[ _][0-9]{3})+(?:[.,][0-9]+)?")
FEET_AND_INCHES = re.compile(r"([0-9]+) ?(?:'|ft)[ -]*([0-9][0-9 .,/-]*?) ?(?:\"|''|in)?")
NUMBER_AND_UNIT = re.compile(r"(.*?) ?([a-z]*|\"|''|')")
TYPOGRAPHY = str.maketrans("\u2044\u2236\u2013\u2019\u2032\u201d", "/:-''\"")


def parse_number(text: str, *, separators: str = ",") -> float:
    """`separators` are the marks that might, before exactly three digits, mean thousands."""
    text = _plain(text)
    if re.fullmatch(rf"[1-9][0-9]{{0,2}}[{separators}][0-9]{{3}}", text):
        whole, decimal = re.sub("[.,]", "", text), float(text.replace(",", "."))
        raise ValueError(f"{text} could be {whole} or {decimal:g}. Write it without a separator")
    if fraction := FRACTION.fullmatch(text):
        value = float(fraction[1] or 0) + float(fraction[2]) / float(fraction[3])
    elif DECIMAL.fullmatch(text) or GROUPED.fullmatch(text):
        value = float(re.sub("[ _]", "", text).replace(",", "."))
    else:
        raise ValueError(f"{text!r} is not a number above 0")
    return _in_range(value, text)


def parse_length(text: str, bare_unit: str | None = "mm") -> float:
    """Millimetres from `120`, `12,5 cm`, `4in`, `1 1/2"` or `3'6"`."""
    text = _plain(text)
    if both := FEET_AND_INCHES.fullmatch(text):
        inches = 0 if both[2] == "0" else parse_number(both[2])
        return _in_range((12 * float(both[1]) + inches) * MM_PER_UNIT["in"], text)
    parts = NUMBER_AND_UNIT.fullmatch(text)
    if not parts or not parts[1]:
        raise ValueError(f"{text!r} is not a length. Write it like 120mm or 4in")
    unit = (parts[2] or bare_unit or "").removesuffix("s")
    if unit not in MM_PER_UNIT:
        raise ValueError(f"{text!r} needs one of the units mm, cm, m, in or ft")
    return _in_range(parse_number(parts[1]) * MM_PER_UNIT[unit], text)


def parse_scale(text: str) -> float:
    """Real length over length on paper, from `1:50`, `1/50`, `2:1` or `1/4"=1'`."""
    text = _plain(text)
    if text.count("=") == 1:
        paper, real = (parse_length(side, None) for side in text.split("="))
    elif len(sides := re.split("[:/]", text)) == 2:
        paper, real = (parse_number(side, separators=".,") for side in sides)
    else:
        raise ValueError(f"{text!r} is not a scale. Write 1:50 for a plan, or 2:1 if enlarged")
    return _in_range(real / paper, text)


def parse_pages(text: str) -> list[int]:
    """Page numbers from `1-3,7`, in the order given and each once."""
    numbers: list[int] = []
    for part in re.split(" ?[,;] ?| ", re.sub(" ?- ?", "-", _plain(text))):
        span = re.fullmatch("([0-9]{1,9})(?:-([0-9]{1,9}))?", part)
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not 1 <= first <= last <= LAST_PAGE:
            raise ValueError(f"{part!r} is not a page or a range. Count from 1, as in 1-3,7")
        numbers += range(first, last + 1)
    return list(dict.fromkeys(numbers))


def parse_paper(text: str) -> tuple[float, float]:
    """A sheet's sides in millimetres, from `A4`, `letter`, `80x60mm` or `8.5 x 11 in`."""
    text = _plain(text)
    if text in PAPERS_MM:
        return PAPERS_MM[text]
    if len(sides := re.split(" ?[x\u00d7] ?", text)) != 2:
        raise ValueError(f"{text!r} is not a sheet. Write A0 to A6, letter, or a size like 80x60mm")
    last = NUMBER_AND_UNIT.fullmatch(sides[1])
    second = parse_length(sides[1])
    return parse_length(sides[0], (last and last[2]) or "mm"), second


def parse_crop(text: str) -> tuple[int, int, int, int]:
    numbers = re.fullmatch(" ?, ?".join(["([0-9]{1,9})"] * 4), _plain(text))
    if not numbers:
        raise ValueError(f"{text!r} is not a region. Give LEFT,TOP,WIDTH,HEIGHT in whole pixels")
    left, top, width, height = map(int, numbers.groups())
    return left, top, width, height


def _plain(text: str) -> str:
    spaced = re.sub("(?=[¼½¾⅛⅜⅝⅞])", " ", text)
    return " ".join(unicodedata.normalize("NFKC", spaced).translate(TYPOGRAPHY).lower().split())


def _in_range(value: float, text: str) -> float:
    if not SMALLEST <= value <= LARGEST:
        raise ValueError(f"{text} is too {'small' if value < SMALLEST else 'large'}")
    return value
