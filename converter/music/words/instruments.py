"""What a part's name says about its sound and its transposition."""

import re
import unicodedata
from typing import NamedTuple

Interval = tuple[int, int]  # steps and semitones from written to sounding


class Instrument(NamedTuple):
    names: str  # a pattern for the start of a word, in lower case and without accents
    program: int  # General MIDI, from 1
    transposition: Interval = (0, 0)  # when no key is named
    lowest: int | None = None  # when a key is named, it sounds at least this many semitones up


# The first that matches counts, so "bass clarinet" stands before "clarinet" and "bass".
INSTRUMENTS = (
    Instrument(r"bass ?[ck]l|clarinett?[eo] bass|b\. ?cl", 72, (-8, -14), -23),
    Instrument(r"english h|cor(no)? (angl|ingl)|englisch", 70, (-4, -7)),
    Instrument(r"sop\w*\.? ?sax|sax\w*\.? sop", 65, (-1, -2), -11),
    Instrument(r"ten\w*\.? ?sax|sax\w*\.? ten|t\. ?sax", 67, (-8, -14), -23),
    Instrument(r"bar\w*\.? ?sax|sax\w*\.? bar", 68, (-12, -21), -23),
    Instrument(r"(alto?)?sax", 66, (-5, -9), -11),
    Instrument(r"[ck]ontra ?(fag|bassoon)", 71, (-7, -12)),
    Instrument(r"[ck]ontr[ae].?bass|double ?bass|string bass|violone|[ck]\.? ?b\b", 44, (-7, -12)),
    Instrument(r"bass guitar|electric bass", 34, (-7, -12)),
    Instrument(r"picc|ottavino|kleine flote|petite flute", 73, (7, 12)),
    Instrument(r"recorder|blockfl|flauto dolce|flute a bec", 75),
    Instrument(r"fl[uaoe]+t|fl\b", 74),
    Instrument(r"h?obo|hautb|ob\b", 69),
    Instrument(r"[ck]larinet|[ck]l(ar)?\b", 72, (-1, -2), -7),
    Instrument(r"fag|bassoon|basson|bsn|fg\b", 71),
    Instrument(r"trombon|posaun|tbn", 58),
    Instrument(r"trump|tromp|tromb[ae]|[ck]ornet|flugelh|tpt", 57, (-1, -2), -4),
    Instrument(r"(wald)?horn|corn[oi]|cors?\b|hn\b", 61, (-4, -7), -11),
    Instrument(r"tuba", 59),
    Instrument(r"timp|pauke|timbales", 48),
    Instrument(r"violon?cell|cell[oi]|v[l]?c\b", 43),
    Instrument(r"viol[ae]\b|violas|bratsch|vla\b", 42),
    Instrument(r"viol[io]n|geige|fiddle|vl?n\b|viol\b", 41),
    Instrument(r"harpsi|cembalo|clavecin|clavicemb", 7),
    Instrument(r"harp|harfe|arpa", 47),
    Instrument(r"guit|gitar|chitar", 25, (-7, -12)),
    Instrument(r"org[aeu]", 20),
    Instrument(r"accord[ei]on|akkordeon", 22),
    Instrument(r"piano|[ck]lavier|pf(te)?\b|pno\b|keyboard", 1),
    Instrument(
        r"voi[cx]|voc[ea]|sing|gesang|chant|cant[ou]|sopran|mezzo|(contr)?alt|tenor|bar[iy]ton"
        r"|bass|cho(ir|r|eur)|coro|[satb]\W*$",
        53,
    ),
)
KEYS: dict[str, Interval] = {
    name: interval
    for interval, names in {
        (0, 0): "c do ut",
        (1, 2): "d re",
        (2, 3): "eb es mib",
        (2, 4): "e mi",
        (3, 5): "f fa",
        (4, 7): "g sol",
        (5, 9): "a la",
        (6, 10): "bb b sib",  # a German B is B flat, and no instrument in use is in B natural
        (6, 11): "h",
    }.items()
    for name in names.split()
}
_KEY = "|".join(sorted(KEYS, key=len, reverse=True))
NAMED_KEY = re.compile(rf"(?:\b(?:in|en) ?|\()({_KEY})\b|^({_KEY}) ")


def find_instrument(name: str) -> tuple[int, Interval] | None:
    """The General MIDI program and the transposition."""
    text = "".join(c for c in unicodedata.normalize("NFD", name) if not unicodedata.combining(c))
    text = re.sub(r"[ -]?(?:♭|flat|bemolle|bemol)", "b", text.lower())
    found = next((each for each in INSTRUMENTS if re.search(rf"\b(?:{each.names})", text)), None)
    if found is None:
        return None
    if found.lowest is None or not (key := NAMED_KEY.search(text)):
        return found.program, found.transposition
    steps, semitones = KEYS[key[1] or key[2]]
    octaves = (semitones - found.lowest) // 12
    return found.program, (steps - 7 * octaves, semitones - 12 * octaves)
