"""--parts, --transpose and --split, from a saved result."""

import mido

import exporters
from tests.support.command import unscan
from tools.synth.songs.book import SONGS
from tools.synth.songs.truth import truth

HYMN = truth(SONGS["hymn-abend"])


def test_the_command_writes_each_voice_with_the_others_quiet_behind_it(tmp_path):
    exporters.write(HYMN, tmp_path / "hymn.json")
    unscan(
        "convert",
        tmp_path / "hymn.json",
        "--split",
        "voices",
        "--backing",
        "-o",
        tmp_path / "h.mid",
    )
    names = sorted(path.name for path in tmp_path.glob("*.mid"))
    assert names == ["h-1-Soprano.mid", "h-2-Alto.mid", "h-3-Tenor.mid", "h-4-Bass.mid"]
    tracks = mido.MidiFile(tmp_path / names[1]).tracks[1:]
    loudest = [max(m.velocity for m in track if m.type == "note_on") for track in tracks]
    assert loudest[1] > 2 * max(loudest[0], *loudest[2:])


def test_one_voice_is_picked_and_transposed(tmp_path):
    saved, alto = tmp_path / "hymn.json", tmp_path / "alto.json"
    exporters.write(HYMN, saved)
    assert unscan("convert", saved, "--parts", "alto", "--transpose", "-M2", "-o", alto).status == 0
    (part,) = exporters.read(alto).parts
    assert (part.name, part.measures[0].key) == ("Alto", HYMN.parts[0].measures[0].key - 2)
    assert unscan("convert", saved, "--parts", "tuba", "-o", alto).status == 2
