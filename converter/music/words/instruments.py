"""What a part's name says about its sound and its transposition."""

# ruff: noqa: RUF001

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

Interval = tuple[int, int]  # steps and semitones from written to sounding


class Instrument(NamedTuple):
    names: str  # a pattern for the start of a word, in lower case and without accents
    program: int | None  # General MIDI, from 1; None for drums
    transposition: Interval = (0, 0)  # when no key is named
    lowest: int | None = None  # when a key is named, it sounds at least this many semitones up
    other_keys: tuple[Interval, ...] = ()  # common too, so that a name without a key is doubtful
    is_keyless: bool = False  # its part is often written without a key signature

    def pitched_in(self, key: Interval) -> Interval:
        octaves = 0 if self.lowest is None else (key[1] - self.lowest) // 12
        return key[0] - 7 * octaves, key[1] - 12 * octaves


C, D, E_FLAT, A = (0, 0), (1, 2), (2, 3), (5, 9)
VOICE_PROGRAM = 53


# The first that matches counts, so "bass clarinet" stands before "clarinet" and "bass".
INSTRUMENTS = (
    Instrument(r"steel ?(drum|pan)", 115),
    Instrument(r"timp|pauke|timbales|kettle|pk\b|литавр", 48, is_keyless=True),
    Instrument(
        r"drum|snare|percuss|perc\b|batteri|schlag[zw]|\w*trommel|caisse|c\. ?c[li]|cassa\b|tamb"
        r"|triang|trgl|[cz]ymb|piatti|becken|[sb]\. ?dr",
        None,
    ),
    Instrument(r"contra.?alto? ?cl", 72, (-12, -21), -23),
    Instrument(
        r"[ck]ontr[ae].?bass ?[ck]l|clarinett?[eo] contr[ae]b|cb\.? ?cl", 72, (-15, -26), -26
    ),
    Instrument(r"alto? ?[ck]l|clarinett?[eo] (contr)?alto", 72, (-5, -9), -11),
    Instrument(r"bassett? ?horn|cor(no)? d[ei] basset", 72, (-4, -7)),
    Instrument(r"alto? ?fl|fl(ute|auto) (contr)?alto", 74, (-3, -5), -11),
    Instrument(r"bass ?fl", 74, (-7, -12)),
    Instrument(r"(ob|hautb)\w*\.? d.? ?am|liebesob", 69, (-2, -3)),
    Instrument(r"picc\w*\.? ?(trump|tromp|tpt)|tromba picc|trompette picc", 57, (6, 10), 5, (A,)),
    Instrument(r"clarinetto picc|petite clar|picc\w*\.? ?[ck]l", 72, (2, 3), 0),
    Instrument(r"violino picc", 41),
    Instrument(r"glock|campanelli", 10, (14, 24)),
    Instrument(r"x[yi]lo", 14, (7, 12)),
    Instrument(r"celest", 9, (7, 12)),
    Instrument(r"bass ?[ck]l|clarinett?[eo] bass|b\. ?cl", 72, (-8, -14), -23),
    Instrument(r"english h|e(ng)?\.? ?h(or)?n|cor(no)? (angl|ingl)|englisch", 70, (-4, -7)),
    Instrument(r"sop\w*\.? ?sax|sax\w*\.? sop", 65, (-1, -2), -11),
    Instrument(r"ten\w*\.? ?sax|sax\w*\.? ten|t\. ?sax", 67, (-8, -14), -23),
    Instrument(r"bar\w*\.? ?sax|sax\w*\.? bar", 68, (-12, -21), -23),
    Instrument(r"(alto?)?sax", 66, (-5, -9), -11),
    Instrument(r"[ck]ontra ?(fag|bassoon)", 71, (-7, -12)),
    Instrument(r"[ck]ontr[ae].?bass|double ?bass|string bass|violone|[ck]\.? ?b\b", 44, (-7, -12)),
    Instrument(r"bass guitar|electric bass|e.?bass", 34, (-7, -12)),
    Instrument(r"euph|baritone? (b\.? ?c|horn)|tenorhorn", 59),
    Instrument(r"vibra(ph|f)|vibes", 12),
    Instrument(r"marimba", 13),
    Instrument(r"banjo", 106, (-7, -12)),
    Instrument(r"mandol|uk[ue]lele", 26),
    Instrument(r"picc|ottavino|kleine flote|petite flute", 73, (7, 12), 12),
    Instrument(r"recorder|blockfl|flauto dolce|flute a bec", 75),
    Instrument(r"fl[uaoe]+t|fl\b|флеит", 74),
    Instrument(r"h?obo|hautb|h?ob\b|htb|гобо", 69),
    Instrument(r"[ck]larinet|[ck]l(ar|t)?\b|ci \d|кларнет", 72, (-1, -2), -7, (A,)),
    Instrument(r"fag|bassoon|basson|bs?sn|bn\b|fg\b|фагот", 71),
    Instrument(r"trombon|posaun|tr?bn|pos\b|тромбон", 58),
    Instrument(
        r"trump|tromp|tromb[ae]|[ck]ornet|flugelh|tpt|trp|труб[аы]",
        57,
        (-1, -2),
        -4,
        (C, D),
        is_keyless=True,
    ),
    Instrument(
        r"(wald)?horn|corn[oi]|cors?\b|hr?n\b|валторн",
        61,
        (-4, -7),
        -12,
        (E_FLAT, D),
        is_keyless=True,
    ),
    Instrument(r"tuba", 59),
    Instrument(r"violon?cell|cell[oi]|vl?cl?\b|виолонч", 43),
    Instrument(r"viol[ae]\b|violas|bratsch|vl[ae]\b|va\b|br\b", 42),
    Instrument(r"viol[io]n|geige|fiddle|vl?n[ois]?\b|vl\b|viol\b|скрипк", 41),
    Instrument(r"harpsi|cembalo|clavecin|clavicemb", 7),
    Instrument(r"harp|harfe|arpa", 47),
    Instrument(r"guit|gitar|chitar", 25, (-7, -12)),
    Instrument(r"org[aeu]", 20),
    Instrument(r"accord[ei]on|akkordeon", 22),
    Instrument(r"piano|[ck]lavier|pf(te)?\b|pno\b|keyboard|фортепиано", 1),
    Instrument(
        r"voi[cx]|voc[ea]|sing|gesang|chant|cant[ou]|sopran|mezzo|(contr)?alt|tenor|bar[iy]ton"
        r"|bass|cho(ir|r|eur)|coro|^[satb]\W*(\d|i+)?\W*$|голос|сопрано|альт|тенор|бас|хор",
        VOICE_PROGRAM,
    ),
)
KEYS: dict[str, Interval] = {
    name: interval
    for interval, names in {
        (0, 0): "c do ut",
        (1, 1): "db des reb",
        (1, 2): "d re",
        (2, 3): "eb es mib",
        (2, 4): "e mi",
        (3, 5): "f fa",
        (4, 7): "g sol",
        (5, 8): "ab as lab",
        (5, 9): "a la",
        (6, 10): "bb b sib",  # a German B is B flat, and no instrument in use is in B natural
        (6, 11): "h",
    }.items()
    for name in names.split()
}
_KEY = "|".join(sorted(KEYS, key=len, reverse=True))
NAMED_KEY = re.compile(
    rf"(?:\b(?:in|en) ?|\()({_KEY})\b|^({_KEY}) "
    r"|\b([abde]b|[acdf]) (?=[ck]l|[ck]or|tr|h|picc|\w+ sax)"
)
KEY_NAMES: dict[Interval, str] = {
    KEYS[name.lower().replace("♭", "b")]: name
    for name in ("C", "D♭", "D", "E♭", "E", "F", "G", "A♭", "A", "B♭")
} | {KEYS["h"]: "B"}
NUMERALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
NUMBER = re.compile(r"(?<!\d)\d(?!\d)|\b(?:i{1,3}|iv)\b")
SEVERAL = re.compile(r" (?:e|ed|et|and|und|or|&) |[,;]")
FILLER = re.compile(
    rf"\b(?:{_KEY}|in|en|solo|or|and|und|part|prim[oa]|second[oa]?|first|[il]st|i+(?:nd|rd)?|iv|\d\w*)\b|\W"
)


def find_instrument(name: str) -> tuple[int | None, Interval] | None:
    """The General MIDI program and the transposition."""
    if (found := instrument_named(name)) is None:
        return None
    key = named_key(name) if found.lowest is not None else None
    return found.program, found.transposition if key is None else found.pitched_in(key)


@lru_cache(maxsize=1024)
def instrument_named(name: str) -> Instrument | None:
    """Of several that share a staff, the first."""
    for text in SEVERAL.split(plain_name(name)):
        for instrument in INSTRUMENTS:
            if re.search(rf"\b(?:{instrument.names})", text):
                return instrument
    return None


def named_key(name: str) -> Interval | None:
    key = NAMED_KEY.search(plain_name(name))
    return KEYS[next(filter(None, key.groups()))] if key else None


def player_of(name: str) -> tuple[str | None, int | None, str | None]:
    """What a name has in common with its abbreviations: instrument, player's number and initial."""
    text = plain_name(name)
    numbers = NUMBER.findall(text)
    number = int(NUMERALS.get(numbers[0], numbers[0])) if len(numbers) == 1 else None
    words = re.findall(r"[^\W\d]+", NUMBER.sub("", text).removeprefix("contr"))
    # The key may stand first, as in "Bb Clarinet".
    initial = next(
        (word[0] for word in words[:-1] if word not in KEYS), words[-1][0] if words else None
    )
    found = instrument_named(name)
    if found is None or found.program is None:
        return None, number if initial else None, initial
    kind = initial if found.program == VOICE_PROGRAM else found.transposition[0]
    return f"{found.program} {kind}" if kind else str(found.program), number, initial


def is_only_a_name(name: str) -> bool:
    """As "1st Bb Clarinet" is, and "Clarinet Polka" is not. Nor is "Chorus", or any voice."""
    if (found := instrument_named(name)) is None or found.program == VOICE_PROGRAM:
        return False
    return not FILLER.sub(
        "",
        re.sub(rf"\w*(?:{found.names})\w*|\b(?:alto|bass|set|kit|drums?)\b", " ", plain_name(name)),
    )


def plain_name(name: str) -> str:
    text = "".join(c for c in unicodedata.normalize("NFD", name) if not unicodedata.combining(c))
    return re.sub(r"[ -]?(?:♭|flat|bemolle|bemol)", "b", text.lower())
