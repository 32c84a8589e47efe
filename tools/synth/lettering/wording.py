"""Make up what a row says: figures, names of parts, notes, lyrics and chord symbols."""

import re
import string
from collections import defaultdict
from functools import cache
from pathlib import Path
from random import Random

from converter.text.twins import TO_LATIN
from tools.synth.lettering.alphabet import CHARACTERS, FRACTIONS, SIGNS

WORD_LISTS = {  # with their shares
    "/usr/share/dict/american-english": 0.5,
    "/usr/share/dict/ngerman": 0.2,
    "/usr/share/dict/french": 0.13,
    "/usr/share/dict/italian": 0.07,
    "/usr/share/dict/spanish": 0.05,
    "/usr/share/dict/swedish": 0.05,
}
CYRILLIC_LISTS = {"/usr/share/hunspell/ru_RU.dic": 0.9, "/usr/share/dict/ukrainian": 0.1}
MAX_LIST_LENGTH_WORDS = 60_000
WORD_LENGTHS = (2, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7, 7, 8, 9, 10, 12)
TIMES = "\N{MULTIPLICATION SIGN}"

# Word lists hold each word once, so they are short of the commonest ones.
SMALL_WORDS = (
    "the the of of and and to to a in in for on at by is or with from all be as are not see no "
    "der die und mit von für de la le et du à il di I"
)
SHORT_FORMS = (
    "DIA DIA. TYP TYP. REF MAX MIN No. NO. R RAD THRU DEEP EQ CL O.C. DWG REV ASSY QTY MM mm cm m "
    "m² m² m³ kg Fig. FIG. Nr. GND VCC IN OUT UNC UNF NPT w/ & & @ = - / "
    "I II III IV VI VII VIII XII"
)
UNITS = "k K M R Ω kΩ MΩ µF µF uF nF pF µH mH V V mV mA A W Hz kHz MHz n p u µ %"
CHORD_KINDS = "m m 7 7 m7 maj7 M7 6 m6 9 dim aug sus4 sus2 add9 7♭9 m7♭5 7#9 13 + °"
RARE_LETTERS = [each for each in CHARACTERS if each.isalpha() and not each.isascii()]


@cache
def _words(path: str) -> dict[int, list[str]]:
    """A word list by the words' lengths."""
    lines = Path(path).read_text("latin-1" if "swedish" in path else "utf-8").split()
    known, by_length = set(CHARACTERS), defaultdict(list)
    short = [line for line in lines if len(line) < 6]
    for line in short + lines[:: len(lines) // MAX_LIST_LENGTH_WORDS + 1]:
        word = line.partition("/")[0].removesuffix("'s")
        if known.issuperset((word + word.upper()).translate(TO_LATIN)):
            by_length[len(word)].append(word)
    return by_length


class Wording:
    def __init__(self, random: Random) -> None:
        self.random = random

    def row(self) -> str:
        kinds = {
            self.figure: 0.25,
            self.numeral: 0.12,
            self.inches: 0.10,
            self.part_name: 0.11,
            self.note: 0.25,
            self.signal: 0.05,
            self.cyrillic_note: 0.11,
            self.lyric: 0.015,
            self.chord: 0.008,
            self.jumble: 0.035,
        }
        return self.random.choices(list(kinds), list(kinds.values()))[0]()

    def numeral(self) -> str:
        """An item's number, or a section's letter."""
        return self._fill(self._one_of("N N N NN NN NN NN NNN NNN L L l Nl NNl L' l' (N) L-L"))

    def figure(self) -> str:
        number = self._number()
        forms = (
            "{} {} {} {} {} {} {} Ø{} Ø~{} R{} {}~R {}° {}±{} {}~±{} +{} -{} ±{} ({}) {}x{} "
            f'{{}}~x~{{}} {{}}{TIMES}{{}} {{}}~m² {{}}~mm {{}}" {{}}/{{}} {{}}-{{}} {{}}% ={{}} '
            "MNx{} NN°NN' Nx45° 1:N0 #NN {}~m N.NN⁵ ØNN~LN"
        )
        form = self._fill(self._one_of(forms)).replace("~", " ")
        return form.format(number, self._number())

    def inches(self) -> str:
        random = self.random
        below = random.choice((2, 2, 4, 4, 8, 8, 8, 16, 16, 16, 32, 32, 64, 3))
        sign = random.choice([sign for sign, each in FRACTIONS.items() if each[1] == below])
        fraction = sign if random.random() < 0.7 else " {}/{}".format(*FRACTIONS[sign])
        inch, feet = random.randrange(12), random.randrange(1, random.choice((10, 60)))
        size = random.choice(
            (
                f"{feet}'-{inch}\"",
                f"{feet}'-{inch}\"",
                f"{feet}' {inch}\"",
                f"{feet}' x {inch}'",
                f'{feet}"x{inch}"',
                f"{feet}'-{inch}{fraction}\"",
                f'{feet}{fraction}"',
                f"{feet}{fraction}",
                f'{fraction}"',
                fraction,
            )
        ).strip()
        return size if random.random() < 0.7 else f"{size} {self._word(WORD_LISTS).upper()}"

    def part_name(self) -> str:
        if self.random.random() < 0.35:
            value = self._fill(self._one_of("N NN NN0 N.N .0N 0.N N0 +NN -N"))
            return value + self.random.choice(("", "", " ")) + self._one_of(UNITS)
        forms = "LN LN LNN LNN LNNN LLN LLNN NLNNNN LL-NNN NNNNN LNL NNNN-LN LLNNNN L.L. NkN L_LL"
        return self._fill(self._one_of(forms + " LN:N LN.N LLN LNNN L/L N/l L-N LN/LN L.L.L. NNNN"))

    def signal(self) -> str:
        """The name of a net or a function, or an equation."""
        case = self.random.choice((str.upper, str.lower, str.lower))
        words = (case(self._word(WORD_LISTS)[:7]) for _ in range(2))
        forms = (
            "{}_{} {}_{} {}_{}() {}() {}/{} {}-{} {}-L {}.N {}_N {}N {}~=~N {}=N {}:~{} {}[N] /{}"
        )
        return self._fill(self._one_of(forms)).replace("~", " ").format(*words)

    def note(self) -> str:
        return self._sentence(WORD_LISTS)

    def cyrillic_note(self) -> str:
        return self._sentence(CYRILLIC_LISTS)

    def lyric(self) -> str:
        lists = CYRILLIC_LISTS if self.random.random() < 0.4 else WORD_LISTS
        words = " ".join(self._word(lists) for _ in range(2)) + self._one_of(", . ! ; ? ,")
        syllables = re.findall(r".{2,4}", words)
        return " ".join(self.random.choice((" ", " - ", "-", "")).join(syllables).split())

    def chord(self) -> str:
        def root() -> str:
            return self.random.choice("ABCDEFG") + self.random.choice(("", "", "#", "♭", "b"))

        bass = f"/{root()}" if self.random.random() < 0.2 else ""
        return root() + self._one_of(CHORD_KINDS) + bass

    def jumble(self) -> str:
        """A word with characters that the lists lack, which also keeps the reader from guessing."""
        letters = list(self._word(WORD_LISTS))
        for _ in range(2):
            rare = self.random.choice((RARE_LETTERS, SIGNS, string.ascii_letters))
            letters[self.random.randrange(len(letters))] = self.random.choice(rare)
        return "".join(letters)

    def _sentence(self, lists: dict[str, float]) -> str:
        random, words = self.random, []
        is_latin = lists is WORD_LISTS
        case = random.choices(
            (str.upper, str.capitalize, str), (6, 1.5, 2.5) if is_latin else (2.5, 3, 4.5)
        )[0]
        for _ in range(random.choice((1, 1, 2, 2, 2, 3))):
            kind = random.random()
            if kind < 0.08:
                word = self._number()
            elif kind < 0.2 and is_latin:
                word = self._one_of(SHORT_FORMS)
            elif kind < 0.36 and is_latin:
                word = case(self._one_of(SMALL_WORDS))
            else:
                word = case(self._word(lists))
            if random.random() < 0.16:
                word = self._one_of("{}. {}. {}. {}, {}, {}: ({}) ({} {}) {}- {}; {}.").format(word)
            words.append(word)
        return " ".join(words)

    def _word(self, lists: dict[str, float]) -> str:
        path = self.random.choices(list(lists), list(lists.values()))[0]
        return self.random.choice(_words(path)[self.random.choice(WORD_LENGTHS)])

    def _number(self) -> str:
        forms = "N NN NN NNN NNN NN0 NNNN NN00 N.N N.NN N.NN N.NNN .NN .NNN .0NN NN.N NN.NN N,N"
        return self._fill(self._one_of(forms + " N,NN 0.NN 1.NN 1.NNN 1N NNN.NN .NNN N.NNN .NN"))

    def _one_of(self, choices: str) -> str:
        return self.random.choice(choices.split())

    def _fill(self, form: str) -> str:
        """N stands for a digit, L for a capital and l for a small letter."""
        kinds = {"N": "01" + string.digits, "L": "RC" + string.ascii_uppercase}
        kinds["l"] = string.ascii_lowercase
        return "".join(self.random.choice(kinds.get(each, each)) for each in form)
