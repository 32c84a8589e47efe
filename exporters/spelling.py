"""Numbers and words as the text formats spell them."""

import re

DECIMALS = 4  # of a millimetre: a tenth of a micrometre

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def number(value: float, decimals: int = DECIMALS) -> str:
    """Plain digits, with no exponent, trailing zeros or negative zero."""
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def one_line(text: str) -> str:
    """Spaces in place of whatever would end a DXF value or is forbidden in XML."""
    return _UNPRINTABLE.sub(" ", text)
