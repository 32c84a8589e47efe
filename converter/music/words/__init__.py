"""The words of a score: read page by page, and placed once the notes are known."""

from converter.music.words.false_symbols import without_false_symbols
from converter.music.words.lettering import read_page_text
from converter.music.words.model import PageText
from converter.music.words.part_names import staff_names
from converter.music.words.placing import add_words
from converter.music.words.tunings import printed_tuning

__all__ = [
    "PageText",
    "add_words",
    "printed_tuning",
    "read_page_text",
    "staff_names",
    "without_false_symbols",
]
