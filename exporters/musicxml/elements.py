"""Building blocks that every part of the writer shares."""

import re
from fractions import Fraction
from typing import Any, TypeAlias

from lxml import etree

Element: TypeAlias = Any  # lxml ships no types

NOTE_TYPES = {
    Fraction(16, 2**halvings): name
    for halvings, name in enumerate(
        ("long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
    )
}
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Append a child. An underscore in an attribute's name is a hyphen, and None leaves it out."""
    child = etree.SubElement(parent, tag)
    if text is not None:
        child.text = NOT_XML.sub("", str(text))
    for name, value in attributes.items():
        if value is not None:
            child.set(name.replace("_", "-"), NOT_XML.sub("", str(value)))
    return child


def yes_no(value: bool) -> str:
    return "yes" if value else "no"
