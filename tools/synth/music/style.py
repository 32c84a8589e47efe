"""One publisher's punches or one copyist's hand, made up at random."""

from random import Random

import numpy as np

from converter.music.vocabulary import ACCIDENTALS, FRET, HEADS
from tools.synth.music.fonts import SIGNS, font, forms, lettering, music_fonts, text_fonts
from tools.synth.music.hand import Hand
from tools.synth.music.old_forms import (
    OLD_FORMS,
    PLATE_FORMS,
    STROKED_HEADS,
    curled_flags,
    straight_flags,
)
from tools.synth.music.outlines import Font, Outline, disc, union
from tools.synth.music.pen import draw

HOUSE_FONT_SHARE = 0.6  # the other signs come from any font, as old punches match none of them
OLD_FORM_SHARES = {
    **{"clef_f": 0.2, "clef_c": 0.3, "double_sharp": 0.15, "staccatissimo": 0.3},
    "accent": 0.4,
    **{"rest_quarter": 0.3, "rest_8th": 0.3, "rest_16th": 0.4, "rest_32nd": 0.3},
}
# For digits that may be set in a text face: the faces, and the range of heights in staff spaces.
DIGITS = {
    "time": (("bold",), 1.8, 2.1),
    "tuplet": (("italic", "bold italic", "italic", "bold italic", "bold italic"), 1.05, 1.6),
    "finger": (("bold", "bold", "plain"), 0.9, 1.4),
    "ending": (("bold", "plain"), 1.2, 1.7),
    "figure": (("bold", "plain", "plain"), 0.95, 1.45),
}
FRET_FACES = ("sans", "sans", "sans", "plain", "plain", "bold")
OLD_PLATE_SHARE = 0.12  # of engraved pages
HAND_DRAWN_SHARE = 0.75  # of handwritten pages; the others are set in a jazz font


class Style:
    """Shapes about their anchors, and line weights, in staff spaces."""

    def __init__(self, random: Random, handwritten: bool) -> None:
        self.random = random
        self.handwritten = handwritten
        self.hand = Hand(random) if handwritten and random.random() < HAND_DRAWN_SHARE else None
        self.house = random.choice(music_fonts(handwritten))
        self.is_old_plate = not handwritten and random.random() < OLD_PLATE_SHARE
        uniform, weight = random.uniform, random.uniform(0.75, 1.3) + 0.4 * self.is_old_plate
        self.beam_pitch = uniform(0.6, 0.98)
        self.ledger_stretch = random.choice((0, uniform(-0.04, 0.22)))
        self.head_overhang = random.choice((0, uniform(0, 0.25)))  # beyond the outermost line
        self.widths = {
            "staff": weight * uniform(0.09, 0.17),
            "stem": weight * uniform(0.065, 0.16),
            "ledger": weight * uniform(0.11, 0.23),
            "barline": weight * uniform(0.11, 0.26),
            "thick barline": uniform(0.38, 0.85),
            "beam": self.beam_pitch * uniform(0.56, 0.8),
            "slur": uniform(0.13, 0.36),
            "brace": uniform(0.3, 0.7),
            "wave": uniform(0.18, 0.36),
            "block": 1.0,
            **dict.fromkeys(("hairpin", "bracket", "rule", "slash"), weight * uniform(0.08, 0.15)),
        }
        if self.hand:
            pen = self.hand.pen
            self.beam_pitch = uniform(pen + 0.17, 0.9)
            self.ledger_stretch = uniform(-0.2, 0.25)
            self.widths = dict.fromkeys(self.widths, pen) | {
                "staff": uniform(0.06, 0.13),
                "beam": random.choice((pen, pen, 1.2 * pen, max(pen, 0.5 * self.beam_pitch))),
                "thick barline": 2.2 * pen,
                "block": 1.0,
            }
        self._head_size = uniform(0.92, 1.08), uniform(0.9, 1.16)
        self._squat = uniform(0.78, 1.02), uniform(0.95, 1.2)  # crosses, and round heads
        self._dot = uniform(0.16, 0.29)
        self._seed = random.random()
        self._shapes: dict[str, Outline] = {}
        self._faces: dict[str, Font] = {}

    def face(self, role: str) -> Font:
        if role not in self._faces:
            choices = {
                "plain": ("plain", "plain", "bold"),
                "italic": ("italic", "italic", "bold italic"),
                "number": ("plain", "italic"),
                "chord": ("plain", "sans", "sans", "bold", "hand", "hand"),
                FRET: FRET_FACES,
            }
            face = "hand" if self.handwritten else self.random.choice(choices.get(role, (role,)))
            self._faces[role] = self.random.choice(text_fonts(face))
        return self._faces[role]

    def shape(self, name: str, room: float) -> Outline:
        """A sign at full size. A head is made as wide as its room, to meet its stem.

        After a space, a name may give a head's shape or a fret's number.
        """
        if self.hand and (written := self.hand.written(name)):
            return written
        if name not in self._shapes:
            self._shapes[name] = self._recut(name, self._punch(name))
        shape = self._shapes[name]
        kind, _, form = name.partition(" ")
        if kind in HEADS:
            wide, high = self._head_size
            high *= 1.9 if form == "slash" else 1
            if name == "head_cross" or (name == "head_black" and self.is_old_plate):
                wide, high = wide * self._squat[0], high * self._squat[1]
            wide *= 1.12 if name == "head_whole" and wide > 1.04 else 1
            return shape.scaled(wide * room / shape.size.real, high * 1.06 / shape.size.imag)
        if room and shape.size.real > 1.2 * room and name in ACCIDENTALS:
            return shape.scaled(1.2 * room / shape.size.real, 1)
        return shape

    def _punch(self, name: str) -> Outline:
        random = self.random
        family, _, member = name.partition("_")
        if name in ("dot", "staccato", "repeat_dot"):
            return disc(0, self._dot * (random.uniform(0.75, 1.05) if name == "staccato" else 1))
        if self.is_old_plate and name in PLATE_FORMS and random.random() < 0.85:
            return draw(random.choice(PLATE_FORMS[name]), random, 0.15, 0.04).centred()
        if name in STROKED_HEADS and random.random() < (0.5 if self.handwritten else 0.2):
            return draw(random.choice(STROKED_HEADS[name]), random, 0.15, 0.05).centred()
        if name == "dot_in_grid":
            return disc(0, random.uniform(0.3, 0.45))
        if name.startswith(FRET):
            return self._fret(name.split()[1])
        if name == "beat_repeat":
            return self._beat_repeat()
        if name == "clef_tab":
            return self._tab_clef()
        if name == "figure_plus":
            return self._word("+", "bold").of_height(random.uniform(0.7, 1))
        if family == "figure" and member in ACCIDENTALS:
            return self._punch(member).of_height(random.uniform(1.2, 1.8))
        if name == "figure_slashed_6":
            return self._from_font(name).of_height(random.uniform(1.1, 1.5))
        if family == "pluck":
            size = Random(self._seed).uniform(0.48, 0.7)
            return self._word(member, "italic").centred().scaled(size, size)
        if family == "dynamic":
            return self._dynamic(member)
        is_old_tenor = name == "clef_g_8vb" and random.random() < 0.3
        if family == "clef" and "8v" in name and not is_old_tenor:
            clef, eight = self._punch(name[:6]), self._word("8", "number")
            eight = eight.of_height(height := random.uniform(1, 1.8 if self.handwritten else 1.2))
            y = clef.high.imag + height / 2 if name.endswith("b") else clef.low.imag - height / 2
            return union((clef, eight.moved(complex(random.uniform(-0.3, 0.3), y))))
        if family in DIGITS and member.isdigit():
            return self._digit(family, member)
        if family == "octave" and random.random() < 0.5:
            suffix = random.choice(("", "", "va", "a", "vb") if member == "8" else ("", "ma"))
            return self._word(member + suffix, "italic").of_height(random.uniform(1.2, 1.7))
        if name in ("pedal_down", "trill") and random.random() < 0.2:
            word = self._word("tr" if name == "trill" else "Ped.", "italic")
            return word.of_height(random.uniform(1.3, 1.7))
        if name == "double_flat" and random.random() < 0.5:
            flat = self._punch("flat")
            half = flat.size.real * random.uniform(0.42, 0.62)
            return union((flat.moved(-half), flat.moved(half)))
        if family == "flag" and random.random() < (0.8 if self.is_old_plate else 0.35):
            flags = (straight_flags if self.is_old_plate else curled_flags)(random, int(name[-1]))
            return flags if "up" in name else flags.scaled(1, -1)
        if random.random() < OLD_FORM_SHARES.get(name, 0):
            return draw(random.choice(OLD_FORMS[name]), random, 0.15, 0.04)
        if name == "rest_quarter" and random.random() < 0.2:
            return self._old_crotchet_rest()
        if name not in SIGNS:
            unnamed = font("Bravura").outline(name[0]) or font("Leipzig").outline(name[0])
            return (unnamed or disc(0, 0.01)).centred()
        return self._anchored(name, self._from_font(name))

    def _fret(self, number: str) -> Outline:
        """One space high, whatever its digits."""
        scale = 1 / self._word("8", FRET).size.imag
        shape = self._word(number, FRET).centred()
        return shape.scaled(min(scale, 0.75 * len(number) / shape.size.real), scale)

    def _beat_repeat(self) -> Outline:
        uniform = self.random.uniform
        lean, width = complex(uniform(0.5, 1), -1), uniform(0.4, 0.7)
        slash = Outline.of(np.array((lean, lean + width, width - lean, -lean)))
        pitch, count = width + uniform(0.25, 0.5), self.random.choice((2, 2, 2, 3))
        return union(slash.moved(n * pitch) for n in range(count)).centred()

    def _tab_clef(self) -> Outline:
        if self.random.random() < 0.5:
            return self._from_font("clef_tab").of_height(self.random.uniform(4.5, 6.2))
        pitch = self.random.uniform(1.7, 2.2)
        letters = (self._word(letter, FRET).of_height(0.85 * pitch) for letter in "TAB")
        return union(each.moved(1j * pitch * n) for n, each in enumerate(letters, -1))

    def _old_crotchet_rest(self) -> Outline:
        if self.random.random() < 0.65:
            return self._from_font("rest_8th").centred().scaled(-1.05, self.random.uniform(1, 1.25))
        zed = font("Bravura").outline("\ue4f6")
        return (zed or self._from_font("rest_quarter")).centred()

    def _from_font(self, name: str) -> Outline:
        if self.random.random() < HOUSE_FONT_SHARE and forms(name, self.house):
            return self.random.choice(forms(name, self.house))
        for fonts in (music_fonts(self.handwritten), music_fonts(False)):
            if choices := [form for source in fonts for form in forms(name, source)]:
                return self.random.choice(choices)
        raise FileNotFoundError(f"no music font has {name}: add lilypond-fonts")

    @staticmethod
    def _anchored(name: str, shape: Outline) -> Outline:
        if name.startswith("flag"):
            return shape.moved(
                -complex(shape.low.real, (shape.low if "up" in name else shape.high).imag)
            )
        if name in ACCIDENTALS or name.startswith("clef"):
            return shape.moved(-shape.centre.real)
        return shape.centred()

    def _word(self, words: str, role: str) -> Outline:
        return lettering(words, self.face(role)) or disc(0, 0.01)

    def _digit(self, family: str, digit: str) -> Outline:
        habit = Random(f"{self._seed}{family}")
        faces, lowest, highest = DIGITS[family]
        name = f"{family}_{digit}"
        if self.hand:
            lowest, highest = (1.1, 2.1) if family == "time" else (1.0, 1.6)
            if habit.random() < 0.7 and (written := self.hand.digit(digit)):
                return written.of_height(habit.uniform(lowest, highest))
        has_form = name in SIGNS and forms(name, self.house)
        if has_form and habit.random() < (0.75 if family == "time" and not self.hand else 0.3):
            shape = self._from_font(name)
        else:
            face = habit.choice(text_fonts("hand" if self.handwritten else habit.choice(faces)))
            shape = face.outline(digit) or disc(0, 1)
        return shape.of_height(habit.uniform(lowest, highest)).scaled(habit.uniform(0.9, 1.3), 1)

    def _dynamic(self, word: str) -> Outline:
        if self.random.random() < (0.85 if self.hand else 0.15):
            size = self.random.uniform(0.7, 1.1) if self.hand else 0.7
            return self._word(word, "bold italic").centred().scaled(1.07 * size, size)
        letters = {letter: self._from_font(f"letter_{letter}") for letter in sorted(set(word))}
        shapes, x, tracking = [], 0.0, self.random.uniform(-0.05, 0.15)
        for letter in word:
            shapes.append(letters[letter].moved(x))
            x += tracking + letters[letter].high.real - (0.4 if letter == "f" else 0.05)
        return union(shapes).centred()

    def _recut(self, name: str, shape: Outline) -> Outline:
        """The same sign by another punch cutter."""
        gauss, uniform = self.random.gauss, self.random.uniform
        if name in ("rest_whole", "rest_half"):
            return shape.scaled(uniform(0.8, 1.25), uniform(0.9, 1.1))
        freedom = 2.0 if name.startswith("tremolo") else 1.5 if self.handwritten else 1.0
        wide, high = np.exp(gauss(0, 0.09 * freedom)), np.exp(gauss(0, 0.06 * freedom))
        if name.startswith("rest"):
            high *= uniform(0.8, 1.05)
        lean = gauss(0, 0.03 * freedom) * (not name.startswith("flag"))
        rise = gauss(0, 0.14 if name in HEADS else 0.06 if " " not in name else 0.02)
        bend = 0 if name.startswith("flag") else min(0.08, 0.025 * abs(shape.size)) * freedom
        x, y = shape.points.real, shape.points.imag
        across = wide * x + lean * y + gauss(0, bend) * np.sin(uniform(0.7, 2) * y + uniform(0, 6))
        down = high * y + rise * x + gauss(0, bend) * np.sin(uniform(0.7, 2) * y) * 0.7
        shape = Outline(across + 1j * down, shape.parts).bolder(uniform(-0.04, 0.035))
        return shape.centred() if name.startswith("head") else shape
