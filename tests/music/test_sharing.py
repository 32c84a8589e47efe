from fractions import Fraction

from converter.music.sharing import shared
from exporters.model.score import Chord, Note
from exporters.model.score_values import Pitch, Value


def test_equal_values_become_one_but_notes_keep_their_ids_and_numbers_their_types():
    def chord(note_id):
        note = Note(Pitch("C", 4), confidence=1.0, staff=1, id=note_id)
        return Chord(Fraction(1), Value(Fraction(1)), (note,))

    before = repr((chord(1), chord(2)))
    one, other = shared((chord(1), chord(2)))
    assert repr((one, other)) == before
    assert one.notes[0].pitch is other.notes[0].pitch
    assert one.value is other.value
