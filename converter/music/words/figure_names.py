"""Bass figures as a person types them: "6 #4 2", with a backslash for a stroke through a digit."""

import re
from collections.abc import Sequence

from exporters.model.score import Figure, FigureSign

SIGNS: dict[str, FigureSign] = {
    "#": "sharp",
    "b": "flat",
    "n": "natural",
    "+": "plus",
    "\\": "backslash",
}
TYPED = {sign: character for character, sign in SIGNS.items()}
SAME = str.maketrans("♯♭♮", "#bn")
FIGURE = re.compile(r"([#bn+]?)(?:(1[0-4]?|[02-9])([#bn+\\]?))?")


def parse_figure(text: str) -> Figure | None:
    if not text or not (match := FIGURE.fullmatch(text.translate(SAME))):
        return None
    prefix, number, suffix = match.groups("")
    return Figure(int(number) if number else None, SIGNS.get(prefix), SIGNS.get(suffix))


def spelled_figures(figures: Sequence[Figure]) -> str:
    def spelled(figure: Figure) -> str:
        prefix, suffix = (TYPED[sign] if sign else "" for sign in (figure.prefix, figure.suffix))
        return f"{prefix}{'' if figure.number is None else figure.number}{suffix}"

    return " ".join(map(spelled, figures))
