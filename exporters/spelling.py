"""Numbers and words as the text formats spell them."""

import re

DECIMALS = 4  # of a millimetre: a tenth of a micrometre

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# What spreadsheets would run as a formula, or turn into a date or another number.
_NOT_KEPT = re.compile(
    r"\s*[-+=@\uff0b\uff0d\uff1d\uff20]|\d+[-/:]\d+([-/:]\d+)?$|0\d+$|\d+[eE]\d+$"
)


def number(value: float, decimals: int = DECIMALS) -> str:
    """Plain digits, with no exponent, trailing zeros or negative zero."""
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def one_line(text: str) -> str:
    """Spaces in place of whatever would end a DXF value or is forbidden in XML."""
    return _UNPRINTABLE.sub(" ", text)


def as_cell(text: str) -> str:
    """Text that a spreadsheet will show as it is."""
    text = one_line(text)
    return f"'{text}" if _NOT_KEPT.match(text) else text
