"""Chord symbols, syllables, instruments and terms, without any picture."""

import pytest

from converter.music.words.chord_names import chord_readings, parse_chord, split_symbols
from converter.music.words.instruments import find_instrument, is_only_a_name
from converter.music.words.syllables import ENGLISH, GERMAN, ROMANCE, find_breaks, language_of
from converter.music.words.terms import JUMP, mended
from converter.text import Letter
from exporters.model.jumps import jump_of
from exporters.model.score import Degree


def letters(text):
    return tuple(Letter(character, 0.95, x) for x, character in enumerate(text))


@pytest.mark.parametrize(
    ("text", "root", "kind", "degrees", "bass"),
    [
        ("C", ("C", 0), "major", (), None),
        ("B♭m7", ("B", -1), "minor-seventh", (), None),
        ("F#m7b5/A", ("F", 1), "half-diminished", (), ("A", 0)),
        ("Eb△", ("E", -1), "major-seventh", (), None),
        ("Gmaj9", ("G", 0), "major-ninth", (), None),
        ("D-7", ("D", 0), "minor-seventh", (), None),
        ("Cm(maj7)", ("C", 0), "major-minor", (), None),
        ("B°7", ("B", 0), "diminished-seventh", (), None),
        ("A7(b9)", ("A", 0), "dominant", (Degree(9, -1),), None),
        ("G7#5", ("G", 0), "dominant", (Degree(5, 1, "alter"),), None),
        ("D7sus4", ("D", 0), "suspended-fourth", (Degree(7),), None),
        ("Cadd9/E", ("C", 0), "major", (Degree(9),), ("E", 0)),
        ("F6/9", ("F", 0), "major-sixth", (Degree(9),), None),
        ("CMI7", ("C", 0), "minor-seventh", (), None),
        ("Do7", ("D", 0), "diminished-seventh", (), None),
        ("G7+", ("G", 0), "augmented-seventh", (), None),
        ("A7alt", ("A", 0), "dominant", (Degree(5, 1, "alter"), Degree(9, 1)), None),
        ("E5", ("E", 0), "power", (), None),
    ],
)
def test_chord_symbols(text, root, kind, degrees, bass):
    harmony = parse_chord(text)
    assert (harmony.root, harmony.kind, harmony.degrees, harmony.bass) == (
        root,
        kind,
        degrees,
        bass,
    )


@pytest.mark.parametrize("text", ["Amen", "Be", "Fine", "Coda", "D.C.", "Adagio", "J7", ""])
def test_words_are_no_chord_symbols(text):
    assert not chord_readings(letters(text))


def test_a_misread_chord_symbol_is_mended_by_its_grammar():
    assert chord_readings(letters("C?lE"))[0].harmony == parse_chord("C7/E")


@pytest.mark.parametrize(
    ("read", "symbols"),
    [("Dm7G7", "Dm7 G7"), ("C MA7 F/A", "CMA7 F/A"), ("Bb 7 b9 N. C.", "Bb7b9 N.C.")],
)
def test_close_chord_symbols_are_parted_by_their_grammar(read, symbols):
    found = split_symbols(letters(read))
    assert ["".join(letter.character for letter in each) for each in found] == symbols.split()


@pytest.mark.parametrize(
    ("language", "words"),
    [
        (ENGLISH, "morn-ing sum-mer pud-dles chil-dren end-less lane oth-er ta-ble"),
        (GERMAN, "kei-ner Blüm-lein ver-ei-nen ge-stehn Mäd-chen schön gold'-nen Veil-chen"),
        (ROMANCE, "do-mi-nus pa-tris a-mo-re a-qua ter-ra"),
    ],
)
def test_syllables(language, words):
    for wanted in words.split():
        word = wanted.replace("-", "")
        cuts = [each.at for each in find_breaks(word, language) if each.is_sure]
        assert "".join("-" * (at in cuts) + letter for at, letter in enumerate(word)) == wanted


def test_language_is_told_by_its_commonest_words():
    assert language_of(["Ich", "stand", "in", "dunklen", "Träumen,", "und"]) is GERMAN


@pytest.mark.parametrize(
    ("name", "program", "transposition"),
    [
        ("Clarinet in B♭", 72, (-1, -2)),
        ("Klarinette in A", 72, (-2, -3)),
        ("Clarinetto in Mib", 72, (2, 3)),
        ("Bass Clarinet in Bb", 72, (-8, -14)),
        ("Corni in Es", 61, (-5, -9)),
        ("Trompete in D", 57, (1, 2)),
        ("E-flat Alto Saxophone", 66, (-5, -9)),
        ("Piccolo Trumpet in A", 57, (5, 9)),
        ("Contrabass Clarinet", 72, (-15, -26)),
        ("Alto Clarinet in Eb", 72, (-5, -9)),
        ("Alto Flute", 74, (-3, -5)),
        ("Oboe d'amore", 69, (-2, -3)),
        ("Solo or 1st Eb Clarinet", 72, (2, 3)),
        ("Violoncello e Contrabasso", 43, (0, 0)),
        ("Violoncello", 43, (0, 0)),
        ("Violino II", 41, (0, 0)),
        ("Viola", 42, (0, 0)),
        ("Contrabasso", 44, (-7, -12)),
        ("Flûte", 74, (0, 0)),
        ("Singstimme", 53, (0, 0)),
        ("PIANOFORTE", 1, (0, 0)),
    ],
)
def test_instruments(name, program, transposition):
    assert find_instrument(name) == (program, transposition)


def test_misread_terms_are_mended_and_other_words_kept():
    words = ["crese.", "Aliegretto", "dolci", "Sommer", "CANTABILB", "viVo"]
    assert list(map(mended, words)) == [
        "cresc.",
        "Allegretto",
        "dolci",
        "Sommer",
        "CANTABILE",
        "vivo",
    ]


@pytest.mark.parametrize(
    ("text", "jump"),
    [
        ("D.C. al Fine", "dacapo"),
        ("Menuetto da capo", "dacapo"),
        ("D. S. al Coda", "dalsegno"),
        ("To Coda", "tocoda"),
        ("Fine.", "fine"),
    ],
)
def test_jumps(text, jump):
    assert JUMP.search(text)
    assert jump_of(text) == jump


@pytest.mark.parametrize("name", ["Solo or Ist Bb Clarinet", "lst Cornet", "IInd Violin"])
def test_an_ordinal_in_letters_still_names_a_part(name):
    assert is_only_a_name(name)
    assert not is_only_a_name(f"{name} Polka")
