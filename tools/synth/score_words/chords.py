"""Make up chord symbols and bass figures, with each sign's size and level in a house style."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

SOLFEGE = ("Do", "Re", "Mi", "Fa", "Sol", "La", "Si")
# m stands for any way to write minor, and M for any way to write a major seventh's sign.
KINDS = (
    "_ _ _ _ _ _ _ _ m m m m 7 7 7 7 7 7 7 m7 m7 m7 m7 m7 M7 M7 M7 M7 M 6 6 m6 9 9 m9 M9 11 m11 13 "
    "6/9 69 ° °7 °7 o o7 dim dim7 ø ø7 ø7 m7♭5 m7♭5 "
    "+ +7 7+ aug sus sus4 sus2 7sus 7sus4 9sus add9 2 5 "
    "7♭9 7♭9 7♯9 7♯5 7♭5 7♯11 M7♯11 7♭13 13♭9 9♯11 7♯5♭9 7alt mM7"
)
MINORS = ("m", "m", "m", "m", "-", "-", "-", "mi", "min", "MI", "MIN")
MAJORS = ("maj", "maj", "Maj", "M", "△", "△", "△", "ma", "MA", "MAJ")
FIGURES = "2 3 4 4 5 5 6 6 6 7 7 8 9 10 ♯ ♯ ♭ ♭ ♮ ♮ 6\\ 6\\ 5\\ 7\\ 4+ 2+ 5+ ♯N ♭N ♮N N♯ N♭ N♮"


class Sort(NamedTuple):
    """A piece of type. Its size and the level of its foot are in heights of a capital."""

    character: str
    size: float = 1.0
    level: float = 0.0


class HouseStyle:
    def __init__(self, random: Random, is_written: bool) -> None:
        self.random = random
        self.minor, self.major = random.choice(MINORS), random.choice(MAJORS)
        is_raised = random.random() < (0.85 if is_written else 0.5)
        size = random.uniform(0.42, 0.85) if is_raised else random.choice((1, 1, 0.8))
        self.figure = Sort("", size, is_raised * random.uniform(0.85 - size, 1.35 - size))
        small = random.uniform(0.6, 1) if is_written else random.choice((1, 1, 1, 0.75))
        self.letter = Sort("", small)
        self.major_letter = self.figure if random.random() < 0.35 else self.letter
        size = random.uniform(0.55, 1.45)
        self.accidental = Sort("", size, random.uniform(-0.25, max(1.4 - size, 0)))
        self.bass = random.choice(
            (Sort(""), Sort("", random.uniform(0.7, 1), -0.7 * random.random()))
        )
        self.roots = SOLFEGE if random.random() < 0.06 else (*"ABCDEFG" * 5, "H")
        self.brackets = random.random() < 0.4

    def symbol(self) -> list[Sort]:
        random = self.random
        if random.random() < 0.012:
            return list(map(Sort, random.choice(("N.C.", "N.C.", "NC", "N.C"))))
        sorts = [*self._note(Sort("")), *self._kind(random.choice(KINDS.split()).strip("_"))]
        if random.random() < 0.13:
            sorts += [
                Sort("/", random.uniform(1, 1.3), self.bass.level / 2),
                *self._note(self.bass),
            ]
        return [Sort("("), *sorts, Sort(")")] if random.random() < 0.025 else sorts

    def _note(self, like: Sort) -> Iterator[Sort]:
        step = self.random.choice(self.roots)
        yield from _set(step, like)
        shares = 6, 0.4 if step in "CF" else 4, 0.2 if step in "BEH" else 2
        if sign := self.random.choices(("", "♭", "♯"), shares)[0]:
            _, size, level = self.accidental
            yield Sort(sign, size * like.size, level * like.size + like.level)

    def _kind(self, kind: str) -> Iterator[Sort]:
        if kind.startswith("m"):
            kind = kind[1:]
            yield from self._quality(self.minor, self.letter)
        if kind.startswith("M"):
            kind = kind[1:]
            yield from self._quality(self.major, self.major_letter)
        altered = min((kind.index(sign) for sign in "♭♯" if sign in kind), default=0)
        if altered and self.brackets:
            kind = f"{kind[:altered]}({kind[altered:]})"
        for character in kind:
            if character in "°ø":
                size = self.random.uniform(0.3, 0.75) + 0.08 * (character == "ø")
                yield Sort(character, size, self.random.uniform(0.75, 1.25) - size)
            else:
                is_level = character.isalpha() and kind.isalpha()
                yield from _set(character, self.letter if is_level else self.figure)

    def _quality(self, text: str, like: Sort) -> Iterator[Sort]:
        if text == "△":
            size = self.random.uniform(0.45, 0.8)
            return _set(text, Sort("", size, self.random.uniform(0.8, 1.3) - size))
        if text == "-":
            return _set(text, Sort("", 1, self.random.uniform(-0.3, 0.4)))
        is_small_capitals = text.isupper() and len(text) > 1
        return _set(text, like._replace(size=min(like.size, 0.62)) if is_small_capitals else like)


def figure(random: Random) -> list[Sort]:
    text = random.choice(FIGURES.split()).replace("N", random.choice("2345679"))
    size = random.uniform(0.9, 1.35)
    return [Sort(each, size, (1 - size) / 2) if each in "♭♯♮" else Sort(each) for each in text]


def _set(text: str, like: Sort) -> Iterator[Sort]:
    return (like._replace(character=character) for character in text)
