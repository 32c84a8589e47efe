"""What lettering needs in DXF: escapes, text styles and a code page."""

import re
from collections.abc import Iterable

from ezdxf.document import Drawing as Document

from exporters.spelling import one_line
from exporters.typeface import FONT_FILE

TEXT_STYLE = "UNSCAN"
# LibreCAD takes a style's name for a font's, and this font of its own has every script.
WORLD_STYLE = "UNICODE"
STRETCH_STEP = 0.05
CODE_PAGES = "cp1252", "cp1251", "cp1250", "cp1253"  # Western, Cyrillic, Central European, Greek
BEYOND_R12 = re.compile("[\U00010000-\U0010ffff]")  # its escapes have four hexadecimal digits
_STANDARD_FONT = re.compile("[ -\xff⌀]*")


class TextStyles:
    def __init__(self, document: Document) -> None:
        self._styles = document.styles
        self._styles.add(TEXT_STYLE, font=FONT_FILE)

    def name(self, text: str, stretch: float = 1.0) -> str:
        """MTEXT has no width factor but its style's, since LibreCAD prints the code for one."""
        stretch = round(max(round(stretch / STRETCH_STEP), 1) * STRETCH_STEP, 2)
        name = TEXT_STYLE if stretch == 1 else f"{TEXT_STYLE}_{100 * stretch:.0f}"
        if not _STANDARD_FONT.fullmatch(text):
            name = WORLD_STYLE
        if name not in self._styles:
            self._styles.add(name, font=FONT_FILE)
        if stretch != 1:
            self._styles.get(name).dxf.width = stretch
        return name


def code_page(texts: Iterable[str]) -> str:
    """The one that holds most of the lettering. Programs as old as R12 read no escapes."""
    lettering = "".join(texts)
    return max(CODE_PAGES, key=lambda page: len(lettering.encode(page, "ignore")))


def escaped(text: str) -> str:
    """Keep TEXT from reading a caret, %% or a backslash as the start of a code."""
    text = one_line(text).replace("^", "^ ")
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), text)
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)


def escaped_lines(lines: Iterable[str]) -> str:
    """The same for MTEXT and a dimension's text, where braces and any backslash are codes too."""
    plain = (re.sub(r"[\\{}]", r"\\\g<0>", one_line(line)).replace("^", "^ ") for line in lines)
    return r"\P".join(re.sub("%(?=%)", "%{}", line) for line in plain)
