"""The words that musicians write, in Italian, German, French, English and Russian."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache

from converter.music.words.model import Token


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Beats a minute, for playback where no metronome mark is printed.
TEMPI = {
    word: beats
    for beats, words in {
        40: "grave larghissimo",
        50: "largo lento lent langsam largamente broadly breit",
        60: "larghetto adagio slow slowly lentement getragen ballad медленно протяжно",
        70: "adagietto ruhig",
        80: "andante gehend",
        88: "andantino maestoso",
        104: "moderato moderate moderately modere massig maßig medium умеренно",
        112: "allegretto marcia march animato anime bewegt menuetto minuetto menuet minuet",
        132: "allegro fast schnell rasch lebhaft lively bright brightly vif vite rapide "
        "скоро быстро",
        152: "vivace vivo",
        176: "presto vivacissimo",
        200: "prestissimo",
    }.items()
    for word in words.split()
}
EXPRESSIONS = _words(
    """
    accel accelerando affettuoso agitato allarg allargando anima appassionato arco assai attacca
    brillante brio calando cantabile cedez coda cres cresc crescendo decres decresc decrescendo
    delicato dim dimin diminuendo div divisi dolce dolciss dolcissimo energico espr espress
    espressione espressivo forza fuoco giocoso grazioso innig legatiss legatissimo legato legg
    leggiero leggero lib libitum loco marc marcato meno mezza molto morendo mosso moto ped
    pedale perdendosi pesante piu pizz pochiss poco pressez primo quasi rall rallent rallentando
    retenu rinf rinforzando risoluto rit ritard ritardando riten ritenuto rubato scherz
    scherzando semplice sempre senza sim simile smorz smorzando solo sord sordino sost sostenuto
    sotto stacc staccato stretto string stringendo subito swing tacet tempo ten tenuto
    tranquillo trio troppo tutti unis voce chorus refrain verse intro bridge соло припев
    animez expressif peu plus serre soutenu
    """
)
ABBREVIATIONS = _words("accel allarg cresc decresc dimin espr espress rall rit ritard riten smorz")
LINKING = _words(
    """
    a ad al col colla con e ed il la ma non un una corda tre sehr nicht
    """
)
JUMP = re.compile(
    r"(?:\b(?:D\W{0,2}[CS]\b\.?|[Dd]a ?[Cc]apo|[Dd]al ?[Ss]egno).*"
    r"|^(?:[Tt]o|[Aa]l) ?Coda|^F(?:ine?|INE)\W*$)"
)
DYNAMIC = re.compile(r"(?:[mrs]?[fp]+z?p?|Ped)\W*")  # these are read as symbols
MIN_MENDED_LETTERS = 5
MIN_LIKENESS = 0.8

KNOWN = sorted(EXPRESSIONS | TEMPI.keys())


def plain(word: str) -> str:
    """In lower case, without accents or punctuation."""
    return "".join(filter(str.isalpha, unicodedata.normalize("NFD", word))).lower()


@lru_cache(maxsize=4096)
def term(word: str) -> str | None:
    """The term that a word is, or would be but for a misread letter."""
    word = plain(word)
    if word in EXPRESSIONS or word in TEMPI:
        return word
    if len(word) < MIN_MENDED_LETTERS:
        return None
    alike = [known for known in KNOWN if abs(len(known) - len(word)) <= 1]
    close = get_close_matches(word, alike, cutoff=MIN_LIKENESS)
    return min(close, key=lambda known: len(known) != len(word), default=None)


def is_abbreviation(word: str) -> bool:
    """Of a term, and unlike any word that is sung."""
    return word.rstrip(")").endswith(".") and plain(word) in ABBREVIATIONS


def mended(word: str) -> str:
    """A misread term, spelled as it was printed. Other words stay as they are."""
    known, letters = term(word), plain(word)
    is_even = word.isupper() or word[1:].islower()
    if not known or (known == letters and is_even) or len(known) != len(letters):
        return word
    if known[-1] != letters[-1] and {known[-1], letters[-1]} <= set("aeio"):  # "dolci", "legati"
        return word
    is_upper = 2 * sum(map(str.isupper, word[1:])) > len(letters)
    known = known.upper() if is_upper else known.title() if word[0].isupper() else known
    return re.sub(r"\w+", known, word, count=1) if len(re.findall(r"\w+", word)) == 1 else word


def is_instruction(tokens: Sequence[Token]) -> bool:
    """Whether most of these letters spell terms, even ones drawn out as "cre - scen - do"."""
    text = "".join(token.text + " " * (not token.dashes) for token in tokens)
    words = [word for word in text.split() if plain(word) not in LINKING]
    known = [word for word in words if term(word) or DYNAMIC.fullmatch(word)]
    is_drawn_out = len(tokens) > 1 and term(text) is not None
    return is_drawn_out or bool(JUMP.search(text)) or 2 * len("".join(known)) > len("".join(words))
