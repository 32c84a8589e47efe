"""Where a word may break into syllables. Engravers leave hyphens out when notes stand close."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

NUCLEUS = re.compile(r"(?:(?<!q)u|[aeioæœø\u0430\u0435\u0438\u043e\u0443ыэюя]|y(?![aeou]))+")
SEAM = 0.27  # capital heights of paper between letters: more than any typeface leaves
WIDE_SEAM = 0.36
NARROW_SEAM, NARROW_SEAM_LEAD = 0.22, 2.0  # will do if it is this many times the gaps near it
OPENING_CLUSTERS = "kn wr sl sm sn sc sk scr shr spl sv zv kr"  # of words, which a seam may part
LIQUIDS = "bl br cl cr dr fl fr gl gr pl pr tr vr"


@dataclass(frozen=True)
class Language:
    common: str  # words that give it away
    onsets: str  # consonants that open a syllable together
    long_onsets: str  # these too, when other consonants stand before them
    diphthongs: str
    stem_end: str = "(?!)"  # matches up to a place where prefixes end and suffixes start
    mute: str = "(?!)"  # matches at a vowel that is seldom sung


class Break(NamedTuple):
    at: int  # the letter that starts the next syllable
    is_sure: bool


ENGLISH = Language(
    "the and of to you my with is all for that we our thy his love your thee it be",
    f"th ch sh ph wh qu {LIQUIDS}",
    "st str thr sp spr sw tw",
    "ai au ay ea ee ei eu ey ie oa oe oi oo ou oy ue ui uy ye eye eau",
    stem_end=r".*[aeiouy].*?(?:[^aeiou](?<!(?:tt|nn|mm|pp|gg|dd|bb|rr))(?=ings?\W*$)"
    r"|(?=(?:ness|less|ful|ly|ment)\W*$)|(?:(?<=[vxk])|(?<=th))(?=e[rn])"
    r"|(?=[bcdfgkptz]le[sd]?\W*$))",
    mute=r"(?<![^aeiouy]l)e[sd]?\W*$|e(?=ly|ful|less|ment|ness)",
)
GERMAN = Language(
    "der die das und ich ist ein nicht du mir mich sie es zu den dem mein wie im uns",
    "sch ch ck ph th qu tz",
    "schl schm schn schr schw st str sp spr pf bl br dr fl fr gr kl kr tr zw",
    "aa ai au ay ee ei eu ey ie oo",
    stem_end=r"\W*(?:ver|zer|ent|[gb]e(?=s[tpc]|[bfgkpt][lr])|hin(?=[aeu]))(?=.*[aeiou])"
    r"|.*[aeiou].*(?=l[i]ch|lein|los\b|heit|keit)",
)
ROMANCE = Language(
    "et in la le di il che que de non est mi te tu un el les je per cum",
    f"ch gh gl gn ph th qu {LIQUIDS}",
    "str sp spr sc st",
    "ae ai au ei eu oe oi ou ie ue uo eau oeu",
)


def language_of(words: Iterable[str]) -> Language:
    counts = Counter(re.sub(r"\W", "", word).lower() for word in words)
    languages = ENGLISH, GERMAN, ROMANCE
    return max(languages, key=lambda each: sum(counts[word] for word in each.common.split()))


def find_breaks(word: str, language: Language, gaps: Sequence[float] = ()) -> list[Break]:
    """`gaps` holds the paper before each letter, which shows where a hyphen was left out."""
    plain = "".join(unicodedata.normalize("NFD", letter)[0].lower()[0] for letter in word)
    nuclei = list(NUCLEUS.finditer(plain))
    breaks = [each for nucleus in nuclei for each in _between_vowels(nucleus, language)]
    # In Chinese, Japanese and Korean each character is a syllable.
    breaks += [Break(at, True) for at in range(1, len(word)) if _is_ideograph(word[at])]
    for before, after in pairwise(nuclei):
        places = range(before.end(), after.start() + 1)
        seam = max(places, key=gaps.__getitem__) if gaps else None
        if capital := next(
            (at for at in places if word[at - 1].islower() and word[at].isupper()), None
        ):
            breaks.append(Break(capital, is_sure=True))  # a space was missed
        elif (
            seam is not None
            and _is_seam(gaps, seam)
            and _may_open(plain, seam, gaps[seam], places, language)
        ):
            breaks.append(Break(seam, is_sure=True))
        else:
            is_mute = re.compile(language.mute).match(plain, after.start())
            breaks.append(Break(_among_consonants(plain, places, language), not is_mute))
    return sorted(breaks)


def _is_seam(gaps: Sequence[float], at: int) -> bool:
    near = [*gaps[max(at - 2, 1) : at], *gaps[at + 1 : at + 2]]
    return gaps[at] >= min(SEAM, max(NARROW_SEAM, NARROW_SEAM_LEAD * max(near, default=0.0)))


def _may_open(plain: str, at: int, gap: float, places: range, language: Language) -> bool:
    """Punched letters stand unevenly, so a gap counts only where a syllable could start."""
    onset = plain[at : places[-1]]
    if not onset:  # a space was missed
        return gap > WIDE_SEAM or re.sub(r"\W", "", plain[at:]) in language.common.split()
    clusters = f"{language.onsets} {language.long_onsets} {OPENING_CLUSTERS}".split()
    return plain[at].isalpha() and (len(onset) < 2 or onset in clusters or not onset.isascii())


def _is_ideograph(letter: str) -> bool:
    return letter.isalpha() and unicodedata.east_asian_width(letter) == "W"


def _between_vowels(nucleus: re.Match[str], language: Language) -> Iterator[Break]:
    vowels, diphthongs = nucleus[0], language.diphthongs.split()
    if len(vowels) == 2 or (len(vowels) > 2 and vowels not in diphthongs):
        follows_diphthong = len(vowels) > 2 and vowels[:2] in diphthongs
        is_sure = follows_diphthong and language is GERMAN  # "blau-en", but "joyed"
        yield Break(nucleus.start() + 1 + follows_diphthong, is_sure)


def _among_consonants(plain: str, places: range, language: Language) -> int:
    start, stop = places[0], places[-1]
    for place in reversed(places):
        if not plain[place - 1].isalpha() and plain[place].isalpha():
            return place  # after an apostrophe, or a comma whose space was missed
    affix = re.match(language.stem_end, plain)
    if affix and affix.end() in places:
        return affix.end()
    for place in places:
        onset = plain[place:stop] + "u" * (plain[stop - 1 : stop + 1] == "qu")
        is_long = place > start and onset in language.long_onsets.split()
        if is_long or onset in language.onsets.split():
            return place
    return max(stop - 1, start)
