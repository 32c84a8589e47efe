"""Lay one line of lyrics under one staff's notes, by dynamic programming.

Every token is cut wherever it could break. The cheapest path then says which pieces make a
syllable, which note each syllable has, and which notes carry the one before on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from converter.music.memo import Memo
from converter.music.words.model import SPACE, Token
from converter.music.words.staves import PrintedChord, PrintedStaff
from converter.music.words.syllables import NARROW_SEAM, Language, find_breaks

HEAD_HALF_WIDTH = 0.6 * SPACE
# Costs. Distance costs half its square in staff spaces, and goes on straight after NEAR.
NEAR_SPACES = 1.5
FLUSH_LEFT = 0.1  # a syllable that starts at its note instead of being centred on it
UNSUNG = {"plain": 2.5, "beamed": 1.0, "slurred": 0.2, "tied": 0.0, "other voice": 0.0}
SUNG = {"plain": 0.0, "beamed": 0.0, "slurred": 0.3, "tied": 1.2, "other voice": 1.5}
SURE_BREAK_UNUSED = 1.5
UNSURE_BREAK_USED = 2.6
SPACE_IGNORED = 3.5  # two words on one note: an elision, or a note that was missed
PIECE_DROPPED = 5.0
MAX_PIECES = 4


class Piece(NamedTuple):
    token: Token
    start: int
    stop: int
    is_sure: bool  # that a syllable starts here

    @property
    def text(self) -> str:
        return self.token.text[self.start : self.stop]

    @property
    def ends_token(self) -> bool:
        return self.stop == len(self.token.letters)

    def touches(self, before: "Piece") -> bool:
        """Whether the space that was read between the two may be none."""
        is_close = bool(self.token.gaps) and self.token.gaps[0] < NARROW_SEAM
        return is_close and not before.token.dashes and (before.text + self.text)[1:].islower()

    def edge(self, index: int) -> float:
        letters, box = self.token.letters, self.token.box
        if index in (0, len(letters)):
            return box.right if index else box.left
        return (letters[index - 1].x + letters[index].x) / 2


class Syllable(NamedTuple):
    pieces: tuple[Piece, ...]
    spot: PrintedChord
    is_held: bool  # the next note has no syllable of its own


@dataclass(frozen=True)
class Underlay:
    syllables: tuple[Syllable, ...]
    misfit: float  # the mean cost of a piece, leaving out notes that have none


def lay_under(
    tokens: Sequence[Token], stave: PrintedStaff, language: Language, memo: Memo
) -> Underlay:
    notes = memo.under(stave, lambda: list(_sung_notes(stave)))
    places = tuple((spot.x, role) for spot, role in notes)
    key = language, places, *((token.text, token.box) for token in tokens)
    path, misfit = memo.under(key, lambda: _cheapest_path(tokens, places, language))
    taken = {note for _, note in path}
    syllables = (Syllable(pieces, notes[note][0], note + 1 not in taken) for pieces, note in path)
    return Underlay(tuple(syllables), misfit)


def _cheapest_path(
    tokens: Sequence[Token], notes: Sequence[tuple[float, str]], language: Language
) -> tuple[list[tuple[tuple[Piece, ...], int]], float]:
    """Each syllable with the index of its note, and the misfit. A note is a place and a role."""
    pieces = [piece for token in tokens for piece in _pieces(token, language)]
    xs = np.array([x for x, _ in notes])
    sung = np.array([SUNG[role] for _, role in notes])
    passed = np.cumsum([0, *(UNSUNG[role] for _, role in notes)])
    # best[i, j]: the first i pieces on the first j notes, counted as if those had all been passed.
    best = np.full((len(pieces) + 1, len(notes) + 1), np.inf)
    best[0] = 0
    steps: dict[tuple[int, int], tuple[int, int]] = {}
    for stop in range(1, len(pieces) + 1):
        best[stop] = best[stop - 1] + PIECE_DROPPED
        for start in range(max(stop - MAX_PIECES, 0), stop):
            own = _cutting(pieces[start:stop]) + _distances(pieces[start:stop], xs) + sung
            costs = best[start, :-1] + own - np.diff(passed)
            for note in np.flatnonzero(costs < best[stop, 1:]).tolist():
                taking = np.flatnonzero(costs[note] < best[stop, note + 1 :]) + note + 1
                best[stop, taking] = costs[note]
                steps.update({(stop, int(later)): (start, note) for later in taking})
    path = list(_traced(steps, len(pieces), len(notes)))[::-1]
    taken = {note for *_, note in path}
    cost = best[-1, -1] + sum(UNSUNG[notes[note][1]] for note in taken)
    syllables = [(tuple(pieces[start:stop]), note) for start, stop, note in path]
    return syllables, float(cost) / max(len(pieces), 1)


def _traced(
    steps: dict[tuple[int, int], tuple[int, int]], piece: int, note: int
) -> Iterator[tuple[int, int, int]]:
    while piece:
        if (piece, note) in steps:
            stop, (piece, note) = piece, steps[piece, note]
            yield piece, stop, note
        else:
            piece -= 1


def _pieces(token: Token, language: Language) -> Iterator[Piece]:
    breaks = [(0, True), *find_breaks(token.text, language, token.gaps), (len(token.letters), True)]
    for (start, is_sure), (stop, _) in pairwise(breaks):
        if start < stop:
            yield Piece(token, start, stop, is_sure)


def _cutting(pieces: Sequence[Piece]) -> float:
    cost = 0.0 if pieces[0].is_sure else UNSURE_BREAK_USED
    for before, piece in pairwise(pieces):
        if piece.start:
            cost += SURE_BREAK_UNUSED * piece.is_sure
        else:
            cost += SURE_BREAK_UNUSED if piece.touches(before) else SPACE_IGNORED
    return cost


def _distances(pieces: Sequence[Piece], xs: np.ndarray) -> np.ndarray:
    def cost(pixels: np.ndarray) -> np.ndarray:
        spaces = np.abs(pixels) / SPACE
        near = np.minimum(spaces, NEAR_SPACES)
        return np.asarray(near * (spaces - near / 2))

    left, right = pieces[0].edge(pieces[0].start), pieces[-1].edge(pieces[-1].stop)
    centred, flush = cost(xs - (left + right) / 2), cost(xs - HEAD_HALF_WIDTH - left)
    return np.asarray(np.minimum(centred, flush + FLUSH_LEFT))


def _sung_notes(stave: PrintedStaff) -> Iterator[tuple[PrintedChord, str]]:
    """The highest voice's note at each moment, and what part it plays in the melody."""
    spots = [spot for spot in stave.spots if spot.chord.notes and not spot.chord.grace]
    spots.sort(key=lambda spot: (spot.bar, spot.chord.onset, spot.chord.voice))
    melody: PrintedChord | None = None
    under_slur = False
    for _, together in groupby(spots, lambda spot: (spot.bar, spot.chord.onset)):
        spot = next(together)
        chord = spot.chord
        if melody and melody.bar == spot.bar and _still_sounds(melody, spot):
            yield spot, "other voice"
            continue
        edges = [slur.edge for slur in chord.slurs]
        if chord.notes[-1].tie_stop:
            yield spot, "tied"
        elif under_slur or "stop" in edges:
            yield spot, "slurred"
        else:
            yield spot, "beamed" if chord.beams[:1] in (("continue",), ("end",)) else "plain"
        melody, under_slur = spot, "start" in edges or (under_slur and not edges)


def _still_sounds(earlier: PrintedChord, later: PrintedChord) -> bool:
    return earlier.chord.onset + earlier.chord.value.quarters > later.chord.onset
