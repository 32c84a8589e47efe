"""The words of a score: read page by page, and placed once the notes are known."""

from converter.music.words.impostors import without_impostors
from converter.music.words.lettering import read_lettering
from converter.music.words.model import PageText
from converter.music.words.placing import add_words

__all__ = ["PageText", "add_words", "read_lettering", "without_impostors"]
