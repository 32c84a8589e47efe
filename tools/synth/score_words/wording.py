"""Make up lyrics, cut into syllables as they stand under notes, and the other words of a score."""

import re
from functools import cache
from pathlib import Path
from random import Random

from converter.music.words.terms import KNOWN
from converter.text.twins import TO_LATIN
from tools.synth.score_words.alphabet import ACCENTED, CHARACTERS

LATIN_LISTS = {  # with their shares
    "dict/american-english": 0.26,
    "dict/ngerman": 0.26,
    "dict/french": 0.1,
    "dict/italian": 0.08,
    "dict/spanish": 0.06,
    "dict/swedish": 0.05,
    "hunspell/cs_CZ.dic": 0.07,
    "hunspell/hr_HR.dic": 0.07,
    "hunspell/pl_PL.dic": 0.05,
}
CYRILLIC_LISTS = {"hunspell/ru_RU.dic": 0.85, "dict/ukrainian": 0.15}
ENCODINGS = {"dict/swedish": "latin-1", "hunspell/pl_PL.dic": "iso8859-2"}
MAX_LIST_LENGTH_WORDS = 30_000
VOWELS = "aeiouyäöüàáâåèéêíóúýůěąęаеёиоуыэюяієї"  # noqa: RUF001
SYLLABLE = re.compile(rf"[^{VOWELS}]*[{VOWELS}]+(?:[^{VOWELS}]*$|[^{VOWELS}](?=[^{VOWELS}]))?")
# Word lists hold each word once, so they are short of the commonest ones.
LATIN_SMALL_WORDS = (
    "a I O o e i the all will fill find flow off of and in is ich und die ein la le il I'll l'a"
)
CYRILLIC_SMALL_WORDS = "и и и я я е о а у в с к не на ны ми ли си ся ю же бо во ты мы ей их"  # noqa: RUF001
LIGATURE_SYLLABLES = (
    "fi fi fin fire fill field first fied fish fio flow fly flam flu off for fan frei"
)
REMARKS = (
    "D.C. D.S. al Fine Coda To Capo Tuning: Drop Solo Intro Swing Bossa Latin Violin Viola Flute "
    "Piano Bass Tenor Alto Soprano Vl. Vc. I II III Op. No. & (1685-1750) p f mf pp ff sf Ped. fr."
)
PUNCTUATED = '{}, {}, {}, {}, {}. {}. {}! {}? {}; {}: {}- {}- -{} ({}) "{} {}" {}\' {}* [{}]'


def latin_lyric(random: Random) -> str:
    pieces = _pieces(random, LATIN_LISTS, LATIN_SMALL_WORDS)
    if random.random() < 0.25:
        pieces[-1] = random.choice(LIGATURE_SYLLABLES.split())
    if random.random() < 0.08:
        pieces[0] = pieces[0][:-1] + random.choice(ACCENTED)
    return _line(random, pieces)


def cyrillic_lyric(random: Random) -> str:
    pieces = _pieces(random, CYRILLIC_LISTS, CYRILLIC_SMALL_WORDS)
    if random.random() < 0.1:  # the spelling before 1918
        pieces = [re.sub("(?<=[бвгдзклмнпрстхш])$", "ъ", each) for each in pieces]
        pieces[0] = pieces[0].replace("\N{CYRILLIC SMALL LETTER IE}", "ѣ")
    return _line(random, pieces)


def remark(random: Random) -> str:
    def word() -> str:
        number = str(random.randrange(1, random.choice((10, 220))))
        term = random.choice(KNOWN) + random.choice(("", "", "."))
        listed = random.choice(REMARKS.split())
        return random.choice((term, term.title(), listed, listed, number, f"= {number}"))

    return " ".join(word() for _ in range(random.randint(1, 2)))


def _pieces(random: Random, lists: dict[str, float], small_words: str) -> list[str]:
    words = _words(random.choices(list(lists), list(lists.values()))[0])

    def piece() -> str:
        word, kind = random.choice(words), random.random()
        if kind < 0.2:
            return random.choice(small_words.split())
        return word[:9] if kind < 0.32 else random.choice(SYLLABLE.findall(word) or [word])

    return [piece() for _ in range(random.randint(1, 4))]


def _line(random: Random, pieces: list[str]) -> str:
    case = str.upper if random.random() < 0.04 else str
    pieces = [each.capitalize() if random.random() < 0.2 else case(each) for each in pieces]
    forms = (random.choice(PUNCTUATED.split()) if random.random() < 0.2 else "{}" for _ in pieces)
    verse = f"{random.randint(1, 6)}. " * (random.random() < 0.03)
    return verse + " ".join(map(str.format, forms, pieces))


@cache
def _words(name: str) -> list[str]:
    lines = Path("/usr/share", name).read_text(ENCODINGS.get(name, "utf-8")).splitlines()
    words = (
        line.partition("/")[0].lower() for line in lines[:: len(lines) // MAX_LIST_LENGTH_WORDS + 1]
    )
    known = set(CHARACTERS) - {" "}
    return [word for word in words if word and known.issuperset(word.translate(TO_LATIN))]
