"""Words as a faultless reader would give them, typed onto engraved pages."""

import re

from converter.geometry.boxes import Box
from converter.music.book import Book
from converter.music.notation import read_notation
from converter.music.words import PageText
from converter.music.words.model import TextLine, Token
from converter.text import Letter
from tests.support.scores import engraved

LETTER_WIDTH, HEIGHT = 9, 16


def typed(words, baseline):
    """`words` holds each by its left edge."""
    tokens = []
    for left, text in words.items():
        letters = tuple(Letter(c, 0.99, left + LETTER_WIDTH * i) for i, c in enumerate(text))
        box = Box(left, baseline - HEIGHT, left + LETTER_WIDTH * len(text), baseline)
        tokens.append(Token(letters, box, (0.1,) * len(text)))
    return TextLine(tuple(tokens), baseline, HEIGHT)


def phrase(text, left, baseline):
    words = {left + LETTER_WIDTH * word.start(): word[0] for word in re.finditer(r"\S+", text)}
    return typed(words, baseline)


def score_of(*pages):
    """Each page is a text, and a function from its system to its lines."""
    book = Book()
    for text, lines in pages:
        ((layout, evidence),) = engraved(text)
        words = PageText(tuple(lines(layout.systems[0])), layout.systems, layout.page.warp)
        book.add(read_notation(layout, evidence), words)
    return book.read()
