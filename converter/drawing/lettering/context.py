"""Choose among a word's likely spellings, by what drawings say and by what this sheet says.

The recognisers give each spelling a chance, and context multiplies it by some odds. A sheet repeats
its words, and the forms of its names and figures: R12 and R14, or 2.875 and 2.870.
"""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from converter.drawing.lettering.crops import framed
from converter.drawing.lettering.lexicon import TRADE_WORDS, Lexicon
from converter.drawing.lettering.spelling import Spelling, guess, spell
from converter.drawing.lettering.words import STOPS, Word
from converter.text import Letter

MAX_RUNNERS_UP = 4
MIN_RUNNER_UP_CHANCE = 0.005
SURE = 0.75

# Odds against a spelling that has no known form.
WORD_ODDS = (1, 2, 4, 8, 25, 60, 120, 200)  # for a word in the dictionary, by its letters
FIGURE_ODDS = 8.0
NAME_ODDS = 5.0
LETTERS_ODDS = 2.0
# Further odds.
LOOKALIKE_ODDS = 0.12  # for I or O beside a digit, which drafters avoid
PARTING_ODDS = 0.4  # for a space or a sign inside it, beside the mean odds of its parts
COMPOUND_ODDS = 25.0  # for two words run together, as in German, or an inflected form
REPEAT_ODDS = 4.0  # if it is a sure word elsewhere on the sheet
FORM_POWER = 0.5  # of the number of sure figures or names that have its form
STACK_ODDS = 4.0  # if it has as many decimals as the figure just above or below it
UNOFFERED_FIGURE_SHARE = 0.3
TRADE_ODDS = 6.0  # if it is one of the words that drawings use most

BLOT_COUNT_ODDS = 5.0  # if it has as many separate marks as the ink
MIN_BLOT_AREA = 0.004  # of a square of the row's height
BLOTS = {" ": 0, "%": 3} | dict.fromkeys('ij:;!?="ыЫ\N{COMBINING DIAERESIS}', 2)
HIDDEN_POINT_CHANCE = 0.25
HEAVY_INK = 0.36  # of a square of its height, for each letter
MIN_FORM_COUNT = 3
STACK_REACH_HEIGHTS = 2.2
MIN_REPEATED_LETTERS = 3
_NUMBER = r"(?:(?:0|[1-9]\d*)(?:[.,]\d+)?[²³⁵]?|\.\d+|\d+/\d+|\d+'\d+)"
_SIZE = rf"[-+±=#ØRM]?{_NUMBER}(?:[°'\"%]|[^\W\d]{{1,3}}[²³]?)?"
FIGURE = re.compile(rf"{_SIZE}(?:[-x\N{{MULTIPLICATION SIGN}}X±:/]{_SIZE})*|[mM]{{1,2}}[²³]")
NAME = re.compile(r"\d{0,4}[^\W\d]{1,4}-?\d+[^\W\d]?|([^\W\d])-\1|(?:[^\W\d]\.)+[^\W\d]")
SLASHED_NAME = re.compile(r"(?![XS]Ø)[A-Z]{1,4}(Ø\d|\d+Ø)[\dØ]*[A-Z]?")  # not 4XØ6, nor a sphere
PARTING = re.compile(r" |(?<=[^\W\d]{2})[-/,'_.](?=\w)|(?<=\d)[-:](?=[^\W\d]{2})|(?<=[A-Z]\d):")
LOOKALIKE = re.compile(r"[IOlo]\d|\d[IOlo]")
DECIMAL = re.compile(r"[-+±]?\d*[.,](\d+)")


def in_context(rows: Sequence[Sequence[Word]]) -> list[list[Word]]:
    sheet = _Sheet([word for row in rows for word in row if word.certainty >= SURE])
    return [[_weighed(word, sheet) for word in row] for row in rows]


class _Sheet:
    def __init__(self, sure: Sequence[Word]) -> None:
        self.texts = Counter(_bare(word.text).lower() for word in sure)
        self.forms = Counter(_form(_bare(word.text)) for word in sure)
        self.lexicon = Lexicon(self.texts)
        figures = [(word, found) for word in sure if (found := DECIMAL.fullmatch(word.text))]
        self._starts = np.array([word.row.start for word, _ in figures], complex)
        self._decimals = np.array([len(found[1]) for _, found in figures], int)
        self._odds_of = cache(self._odds_of_parts)
        whole = sum(word.text.isdigit() and len(word.text) > 1 for word in sure)
        self.is_decimal = len(figures) > whole

    def odds(self, text: str, word: Word) -> float:
        """A sure word is no evidence for itself."""
        return self._odds_of(text, word.text if word.certainty >= SURE else "")

    def hidden_points(self, word: Word) -> Iterator[Letter]:
        """In heavy lettering a point runs into its digits. This sheet's figures show where."""
        text = word.text
        if not (text.isdigit() and self.is_decimal):
            return
        if len(word.ink) <= HEAVY_INK * len(text) * word.row.height**2:
            return
        for index, letter in enumerate(word.letters):
            if self.forms[_form(f"{text[:index]}.{text[index:]}")] >= MIN_FORM_COUNT:
                x = (word.letters[index - 1].x + letter.x) / 2 if index else letter.x - 0.5
                yield Letter(".", HIDDEN_POINT_CHANCE, x, (("", 1 - HIDDEN_POINT_CHANCE),))

    def decimals_beside(self, word: Word) -> set[int]:
        offsets = framed(word.row, self._starts)
        across = np.abs(offsets.imag)
        is_stacked = (np.abs(offsets.real) < 1) & (across > 1) & (across < STACK_REACH_HEIGHTS)
        return set(self._decimals[is_stacked].tolist())

    def _odds_of_parts(self, text: str, own: str) -> float:
        parts = [self._odds(_bare(part), _bare(own)) for part in PARTING.split(text)]
        return float(math.prod(parts) ** (1 / len(parts)) * PARTING_ODDS ** (len(parts) > 1))

    def _odds(self, text: str, own: str) -> float:
        small, form = text.lower(), _form(text)
        is_repeated = self.texts[small] > (small == own.lower())
        odds = REPEAT_ODDS if is_repeated and len(text) >= MIN_REPEATED_LETTERS else 1.0
        if text.isalpha():
            known = WORD_ODDS[min(len(text), len(WORD_ODDS) - 1)] if small in self.lexicon else 0
            if not known and (self.lexicon.has_compound(small) or self.lexicon.may_hold(small)):
                return odds * COMPOUND_ODDS
            return odds * max(known, LETTERS_ODDS) * (TRADE_ODDS if small in TRADE_WORDS else 1)
        odds *= FIGURE_ODDS if FIGURE.fullmatch(text) else NAME_ODDS if NAME.fullmatch(text) else 1
        odds *= (1 + self.forms[form] - (form == _form(own) != "")) ** FORM_POWER
        return float(odds * LOOKALIKE_ODDS ** len(LOOKALIKE.findall(text)))


def _weighed(word: Word, sheet: _Sheet) -> Word:
    offered = spell([*word.letters, *word.omitted, *sheet.hidden_points(word)])
    spellings = [(_with_zeros(each), p) for each, p in (*offered, *guess(offered, sheet.lexicon))]
    blots = sum(len(blot.pixels) > MIN_BLOT_AREA * word.row.height**2 for blot in word.blots)
    scores: dict[str, float] = defaultdict(float)
    best: dict[str, Spelling] = {}
    unoffered_odds = LETTERS_ODDS
    for letters, chance in spellings:
        text = _text(letters)
        sense = _sense(text)
        is_stacked = (found := DECIMAL.fullmatch(text)) and len(found[1]) in sheet.decimals_beside(
            word
        )
        odds = sheet.odds(text, word) * (STACK_ODDS if is_stacked else 1) if text else 1.0
        odds *= BLOT_COUNT_ODDS if _blots_in(text) == blots else 1
        scores[sense] += chance * odds
        if not best and FIGURE.fullmatch(text):  # other digits would make as good a figure
            unoffered_odds = max(UNOFFERED_FIGURE_SHARE * odds, LETTERS_ODDS)
        best.setdefault(sense, letters)
    total = sum(scores.values()) + unoffered_odds * max(1 - sum(p for _, p in offered), 0)
    chosen, *others = sorted((each for each in scores if best[each]), key=lambda e: -scores[e])
    as_read = next(iter(best))  # stays on offer, however strongly context overrules it
    others = [e for e in others if e == as_read or scores[e] >= MIN_RUNNER_UP_CHANCE * total]
    runners_up = [(_text(best[each]), scores[each] / total) for each in others]
    return replace(
        word,
        letters=best[chosen],
        certainty=scores[chosen] / total,
        runners_up=tuple(runners_up[:MAX_RUNNERS_UP]),
    )


@lru_cache(maxsize=4096)
def _blots_in(text: str) -> int:
    """When cleanly lettered."""
    return sum(BLOTS.get(each, 1) for each in unicodedata.normalize("NFD", text))


def _with_zeros(letters: Spelling) -> Spelling:
    """Some hands slash the zeros in names, to tell them from O."""
    if not SLASHED_NAME.fullmatch(_text(letters)):
        return letters
    return tuple(replace(each, character=each.character.replace("Ø", "0")) for each in letters)


def _text(letters: Spelling) -> str:
    return " ".join("".join([letter.character for letter in letters]).split())


@lru_cache(maxsize=4096)
def _sense(text: str) -> str:
    """Spellings say the same if they differ in case, a closing stop or the spaces by a figure."""
    joined = re.sub(r"(?<=\d) (?=[^\d.])|(?<=\D) (?=[\d.])", "", text)
    return joined.replace("\N{MULTIPLICATION SIGN}", "x").lower().rstrip(STOPS)


def _bare(text: str) -> str:
    return text.rstrip(STOPS).removesuffix("()").removeprefix("(").removesuffix(")").rstrip(STOPS)


@lru_cache(maxsize=4096)
def _form(text: str) -> str:
    """As in A9 for R12, and 9.999 for 12.875. Whole numbers keep their length."""
    whole = text if text.isdigit() else re.sub(r"(?<![.,\d])\d+", "9", text)
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]+", "A", whole))
