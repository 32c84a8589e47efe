"""A long score is engraved in runs of systems, which must not show."""

from dataclasses import replace

from lxml import etree

import exporters
from exporters.html import engraving
from tests.support.readers import V1


def engraved(score):
    return [each.svg for each in engraving.Engraver().engrave(score)]


def signs(svg):
    """Each glyph and curve with its place, and the ids that the page's scripts look for."""
    root = etree.fromstring(svg)
    glyphs = [(use.get("href")[:5], use.get("transform")) for use in root.iter("{*}use")]
    return glyphs, [path.get("d") for path in root.iter("{*}path")], root.xpath("//@data-note")


def a_system_to_a_bar(score):
    return replace(score, bars=tuple(replace(b, starts="system", multi_rest=0) for b in score.bars))


def keys_of(svg):
    """For each staff, the sharps (2), flats (0) and naturals (1) of its key signatures."""
    staves = etree.fromstring(svg).xpath("//*[@class='staff']")
    glyphs = (staff.xpath(".//*[@class='keyAccid']/*/@href") for staff in staves)
    return ["".join(href[4] for href in own) for own in glyphs]


def test_a_transposing_part_keeps_a_key_of_its_own_through_a_change():
    score = a_system_to_a_bar(exporters.read(V1 / "score.json"))
    parts = [
        replace(part, measures=tuple(replace(measure, boxes=()) for measure in part.measures))
        for part in score.parts
    ]
    systems = engraved(replace(score, parts=tuple(parts)))
    assert keys_of(systems[1]) == ["", "22", "", ""]  # and the clarinet is shown though it rests
    assert keys_of(systems[-1]) == ["00", "", "00", "00"]


def test_systems_engraved_in_runs_look_as_they_do_in_the_whole(monkeypatch):
    piece = exporters.read(V1 / "score.json")
    again = [replace(bar, metre=None) for bar in piece.bars]
    piano = piece.parts[-1]
    unsigned = [replace(measure, key=None, clefs=()) for measure in piano.measures]
    score = replace(
        piece,
        bars=tuple(replace(bar, starts="system", multi_rest=0) for bar in (*piece.bars, *again)),
        parts=(replace(piano, measures=(*piano.measures, *unsigned)),),
        groups=(),
    )
    whole = engraved(score)
    monkeypatch.setattr(engraving, "SYSTEMS_AT_ONCE", 1)
    in_runs = engraved(score)
    assert len(whole) == len(score.bars) > 2 * engraving.NEIGHBOURS + 1
    assert list(map(signs, in_runs)) == list(map(signs, whole))


def test_an_engraver_gives_a_changed_score_what_a_new_one_would():
    score = a_system_to_a_bar(exporters.read(V1 / "score.json"))
    engraver = engraving.Engraver()
    before = engraver.engrave(score)
    first, *others = score.parts
    measures = (*first.measures[:-1], replace(first.measures[-1], chords=(), directions=()))
    changed = replace(score, parts=(replace(first, measures=measures), *others))
    after = engraver.engrave(changed)
    assert [a is b for a, b in zip(before, after, strict=True)][-3:] == [True, True, False]
    assert [signs(each.svg) for each in after] == list(map(signs, engraved(changed)))
