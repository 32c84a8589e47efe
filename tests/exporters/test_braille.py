"""Short examples, worked from the rules of the braille music code and written in its ASCII.

Eighths from C are D E F G H I J, quarters ? : $ ] \\ [ W, halves N O P Q R S T, and whole notes
Y Z & = ( ! ). The octaves from the third are _ " and a full stop.
"""

from dataclasses import replace
from fractions import Fraction

import pytest

import exporters
from exporters.model.score import Direction, Ending, Mark, Note, Pitch, Slur, Tuplet, Value
from tests.support.building import score_of, with_bar, with_chord, with_measure
from tools.synth.songs.book import SONGS
from tools.synth.songs.truth import truth

pytestmark = pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
TRIAD = tuple(Note(Pitch(step, 4)) for step in "CEG")


@pytest.fixture
def brailled(tmp_path):
    def lines(score):
        exporters.write(score, tmp_path / "a.brf")
        return [line.strip() for line in (tmp_path / "a.brf").read_text("ascii").splitlines()]

    return lines


def test_values_rests_and_the_final_barline(brailled):
    score = score_of("c'4 d' e'8 f' r4 | g'2. r8 a'8 | c''1")
    assert brailled(with_bar(score, 2, barline="light-heavy")) == ["#D4", "#A \"?:FGV R'XI Y<K"]


def test_octave_marks(brailled):
    # A fifth within the octave has none, a fourth across it has one, and so has any sixth.
    assert brailled(score_of("c'4 g' c'' b' | d'1"))[1] == '#A "?\\.?W "Z'


def test_heading_has_tempo_metronome_key_and_metre(brailled):
    tempo = Direction("tempo", text="Andante", amount=72, beat=Value(Fraction(1)))
    score = with_measure(score_of("d'2.", key="d", metre="3/4"), 0, directions=(tempo,))
    assert brailled(score)[0] == ",ANDANTE4 ?7#GB %%#C4"
    assert brailled(score_of("e'2.", key="e", metre="6/8"))[0] == "#D%#F8"


def test_an_accidental_stands_before_the_octave_mark_and_holds_for_the_bar(brailled):
    score = with_chord(score_of("fis'2 fis'"), 0, 0, note={"accidental": 1})
    assert brailled(score)[1] == '#A %"QQ'


def test_a_tied_treble_chord_is_read_downwards(brailled):
    score = with_chord(score_of("c'1"), 0, 0, notes=TRIAD, note={"tie_start": True})
    assert brailled(score)[1] == '#A "(+9.C'


def test_dynamics_marks_slurs_and_ties(brailled):
    score = with_measure(score_of("c'4 d' e' f'"), 0, directions=(Direction("dynamics", text="p"),))
    score = with_chord(score, 0, 0, slurs=(Slur("start"),))
    score = with_chord(score, 0, 1, slurs=(Slur("stop"),), marks=(Mark("fingering", text="2"),))
    score = with_chord(score, 0, 2, marks=(Mark("staccato"),))
    score = with_chord(score, 0, 3, marks=(Mark("fermata"),), note={"tie_start": True})
    assert brailled(score)[1] == '#A >P"?C:B8$]<L@C'


def test_a_long_slur_is_a_pair_of_brackets(brailled):
    score = with_chord(score_of("c'4 d' e' f' | g'1"), 0, 0, slurs=(Slur("start"),))
    assert brailled(with_chord(score, 1, 0, slurs=(Slur("stop"),)))[1] == '#A ;B"?:$] (^2'


def test_a_triplet(brailled):
    score = with_bar(score_of("c'8 d' e'", metre="1/4"), 0, length=Fraction(1))
    for index in range(3):
        value = Value(Fraction(1, 2), actual=3, normal=2)
        score = with_chord(score, 0, index, value=value, onset=Fraction(index, 3))
    assert brailled(with_chord(score, 0, 0, tuplet=Tuplet("start")))[1] == '#A 2"DEF'


@pytest.mark.parametrize(
    ("music", "strokes", "written"),
    [
        ("c'4", "1", '"?^B'),
        ("c'4", "3", '"?^1'),
        ("c'4", "4", '"?^K'),
        ("c'8 r8", "1", '"D^LX'),  # a flag and a stroke make 16ths
        ("c'8 r8", "2", '"D^1X'),
    ],
)
def test_a_tremolo_names_the_value_that_is_played(music, strokes, written, brailled):
    score = with_chord(score_of(music, metre="1/4"), 0, 0, marks=(Mark("tremolo", text=strokes),))
    assert brailled(score)[1] == f"#A {written}"


def test_a_tremolo_between_two_chords_has_one_sign_between_them(brailled):
    score, value = score_of("c'4 e'", metre="2/4"), Value(Fraction(2), actual=2, normal=1)
    for index, edge in enumerate(("start", "stop")):
        score = with_chord(score, 0, index, value=value, marks=(Mark("tremolo", None, "2", edge),))
    assert brailled(score)[1] == '#A "N.LP'


@pytest.mark.parametrize(
    ("title", "written"),
    [
        ("SONATA in A", ",,SONATA IN ,A"),
        ("Œuvre du cœur", ",OEUVRE DU COEUR"),
        ("Søren ØRN", ",S@OREN ,,@ORN"),
    ],
)
def test_capitals_and_letters_of_other_languages(title, written, brailled):
    assert brailled(score_of("c'1", title=title))[0] == written


def test_repeats_and_endings(brailled):
    score = with_bar(score_of("c'1 | d'1 | e'1"), 0, repeat_start=True)
    score = with_bar(score, 1, repeat_end=True, ending=Ending((1,)))
    assert brailled(with_bar(score, 2, ending=Ending((2,))))[1] == '#A <7"Y #1"Z<2 #2"&'


def test_two_staves_stand_bar_over_bar_with_voices_in_accord(brailled):
    score = score_of("g'2 a' | g'1", "e'1 | d'1", "c'1 | b1", "c1 | g1")
    assert brailled(score)[1:] == ['A .>"RS<>"& "(<>"Z', '_>_Y<>"Y  _(<>_)']


def test_an_accidental_is_said_again_in_the_other_voice(brailled):
    score = score_of("fis'2 g'", "d'2 fis'", "a1", "d1")
    assert brailled(with_chord(score, 0, 0, note={"accidental": 1}))[1] == 'A .>\'%"QR<>"O"%Q'


def test_words_follow_the_music(brailled):
    with pytest.warns(exporters.FormatWarning, match="which note each syllable has"):
        lines = brailled(score_of("c'2 d'", verses=("Ho -- ly!",), title="No 2"))
    assert (lines[0], lines[-1]) == (",NO #B", ",HOLY6")


def test_a_title_in_another_script_and_chord_symbols_are_named(brailled):
    score = replace(score_of("c'1", chords="c1"), title="Калинка 3")
    with pytest.warns(exporters.FormatWarning, match="outside the Latin alphabet; chord symbols"):
        assert brailled(with_bar(score, 0, repeat_start=True)) == ["#C", "", "#D4", '#A <7"Y']


def test_a_long_bar_is_broken_with_a_music_hyphen_and_a_new_octave_mark(brailled):
    lines = brailled(score_of(" ".join(["c'8"] * 48), metre="48/8"))
    assert lines[1:] == ['#A "' + "D" * 35 + '"', '"' + "D" * 13]


@pytest.mark.parametrize("name", SONGS)
def test_pages_fit_the_embosser(name, tmp_path):
    exporters.write(truth(SONGS[name]), tmp_path / "a.brf")
    for page in (tmp_path / "a.brf").read_bytes().split(b"\f"):
        lines = page.split(b"\r\n")[:-1]
        assert 0 < len(lines) <= 25
        assert all(len(line) <= 40 and set(line) <= set(range(32, 96)) for line in lines)
