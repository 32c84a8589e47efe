"""MIDI files, as mido reads them."""

import warnings
from dataclasses import replace
from fractions import Fraction

import mido
import pytest

import exporters
from exporters.model.score import Direction, Ending, Movement, Value
from tests.support.building import score_of, with_bar, with_chord, with_measure, with_part
from tests.support.command import unscan
from tests.support.readers import program, run_offscreen
from tools.synth.songs.book import SONGS
from tools.synth.songs.truth import truth

pytestmark = pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
SCALE = score_of("c'1 | d'1 | e'1 | f'1 | g'1")


@pytest.fixture
def played(tmp_path):
    def messages(score):
        exporters.write(score, tmp_path / "a.mid")
        file = mido.MidiFile(tmp_path / "a.mid", charset="utf-8")
        now, timed = 0, []
        for message in mido.merge_tracks(file.tracks):
            now += message.time
            timed.append((Fraction(now, file.ticks_per_beat), message))
        return timed

    return messages


def tones(messages):
    down, found = {}, []
    for time, message in messages:
        if message.type == "note_on":
            assert (message.channel, message.note) not in down
            down[message.channel, message.note] = time
        elif message.type == "note_off":
            start = down.pop((message.channel, message.note))
            found.append((start, message.note, time - start))
    assert not down
    return sorted(found)


def tune(messages):
    return "".join("C D EF G"[key - 60] for _, key, _ in tones(messages))


def of_type(messages, kind):
    return [(time, message) for time, message in messages if message.type == kind]


def signed(score, **signs):
    for name, (kind, text) in signs.items():
        bar = int(name.removeprefix("bar"))
        onset = Fraction(4 if kind == "jump" else 0)
        score = with_measure(score, bar, directions=(Direction(kind, onset, text=text),))
    return score


def test_a_hymn_has_its_notes_and_its_unisons_sound_once(played):
    score = truth(SONGS["hymn-abend"])
    wanted, now = {}, 0
    for bar, measure in zip(score.bars, score.parts[0].measures, strict=True):
        for chord in measure.chords:
            for note in chord.notes:
                place = now + chord.onset, note.pitch.midi
                wanted[place] = max(wanted.get(place, 0), chord.value.quarters)
        now += bar.length
    assert tones(played(score)) == sorted((*place, length) for place, length in wanted.items())


def test_tied_notes_are_one_tone(played):
    score = with_chord(score_of("r2 c'2 | c'2 c'2"), 0, 1, note={"tie_start": True})
    score = with_chord(score, 1, 0, note={"tie_stop": True})
    assert tones(played(score)) == [(2, 60, 4), (6, 60, 2)]


def test_a_grace_note_comes_before_its_beat(played):
    score = with_chord(score_of("c'2 d'8 e'2"), 0, 1, grace="slashed")
    score = with_chord(score, 0, 2, onset=Fraction(2))
    assert tones(played(score))[1:] == [(Fraction(15, 8), 62, Fraction(1, 8)), (2, 64, 2)]


def test_a_transposing_part_sounds_at_pitch_with_its_program(played):
    messages = played(with_part(score_of("d'1"), program=72, transposition=(-1, -2)))
    assert tones(messages) == [(0, 60, 4)]
    assert [message.program for _, message in of_type(messages, "program_change")] == [71]


def test_tempo_key_and_pickup(played):
    tempo = Direction("tempo", amount=90, beat=Value(Fraction(1), 1))
    messages = played(
        with_measure(score_of("f'4 | f'2.", key="f", metre="3/4"), 0, directions=(tempo,))
    )
    assert [round(mido.tempo2bpm(m.tempo)) for _, m in of_type(messages, "set_tempo")] == [90]
    assert [m.key for _, m in of_type(messages, "key_signature")] == ["F"]
    assert [(t, m.numerator) for t, m in of_type(messages, "time_signature")] == [(0, 1), (1, 3)]


def test_dynamics_set_velocity(played):
    messages = played(signed(SCALE, bar0=("dynamics", "p"), bar2=("dynamics", "f")))
    assert [m.velocity for _, m in of_type(messages, "note_on")] == [50, 50, 92, 92, 92]


def test_repeats_and_endings(played):
    score = with_bar(SCALE, 1, repeat_start=True)
    score = with_bar(score, 2, repeat_end=True, ending=Ending((1,)))
    assert tune(played(with_bar(score, 3, ending=Ending((2,))))) == "CDEDFG"
    twice = with_bar(with_bar(SCALE, 1, repeat_end=True), 3, repeat_end=True)
    assert tune(played(twice)) == "CDCDEFEFG"


def test_da_capo_skips_repeats_and_stops_at_fine(played):
    score = signed(SCALE, bar1=("jump", "Fine"), bar4=("jump", "D.C. al Fine"))
    assert tune(played(with_bar(score, 0, repeat_end=True))) == "CCDEFGCD"


def test_dal_segno_al_coda(played):
    jumps = {"bar2": ("jump", "To Coda"), "bar3": ("jump", "D.S. al Coda")}
    assert tune(played(signed(SCALE, bar1=("segno", ""), bar4=("coda", ""), **jumps))) == "CDEFDEG"


def test_a_repeat_stays_within_its_movement(played):
    score = replace(with_bar(SCALE, 4, repeat_end=True), movements=(Movement(0), Movement(3)))
    assert tune(played(score)) == "CDEFGFG"


def test_each_time_through_sings_its_own_verse(played):
    score = with_bar(score_of("c'2 d'", verses=("ho -- ly", "a -- men")), 0, repeat_end=True)
    assert "".join(m.text for _, m in of_type(played(score), "lyrics")) == "holy amen "


def test_an_unclosed_repeat_is_played_once_and_named(played):
    with pytest.warns(exporters.FormatWarning, match="opens at bar 2 and never closes"):
        assert tune(played(with_bar(SCALE, 1, repeat_start=True))) == "CDEFG"


def test_a_title_in_another_script_is_kept_without_a_warning(played):
    with warnings.catch_warnings(action="error", category=exporters.FormatWarning):
        names = of_type(played(replace(SCALE, title="Калинка")), "track_name")
    assert [message.name for _, message in names] == ["Калинка"]


def test_the_command_names_chord_symbols_and_does_not_sound_them(tmp_path):
    exporters.write(score_of("c'1", chords="f1:7"), tmp_path / "a.json")
    status, said = unscan("convert", tmp_path / "a.json", "-o", tmp_path / "a.mid")
    assert status == 0
    assert "a.mid: MIDI leaves out: chord symbols." in said
    assert [m.note for m in mido.MidiFile(tmp_path / "a.mid") if m.type == "note_on"] == [60]


def test_a_transposing_part_alone_has_the_key_that_sounds(played):
    clarinet = with_part(score_of("g'1", key="g"), transposition=(-1, -2))
    assert [m.key for _, m in of_type(played(clarinet), "key_signature")] == ["F"]


def three_endings():
    score = with_bar(SCALE, 1, repeat_end=True, ending=Ending((1, 2)))
    return with_bar(score, 2, ending=Ending((3,)))


FORMS = {
    "CDCDCEFG": three_endings(),
    "CDEFGCD": signed(SCALE, bar1=("jump", "Fine"), bar4=("jump", "D.C.")),
    "CDEFGCDE": signed(SCALE, bar2=("jump", "Fine."), bar4=("jump", "Menuetto da capo")),
    "CDEFDG": signed(
        SCALE, bar1=("segno", ""), bar2=("coda", ""), bar3=("jump", "D.S."), bar4=("coda", "")
    ),
}


@pytest.mark.parametrize("order", FORMS)
def test_musescore_plays_the_form_as_our_own_file_does(order, played, tmp_path):
    exporters.write(FORMS[order], tmp_path / "form.musicxml")
    files = tmp_path / "theirs.mid", tmp_path / "form.musicxml"
    run_offscreen(program("mscore3"), "-o", *files, home=tmp_path)
    struck = [
        m for m in mido.MidiFile(tmp_path / "theirs.mid") if m.type == "note_on" and m.velocity
    ]
    assert "".join("C D EF G"[m.note - 60] for m in struck) == tune(played(FORMS[order])) == order
