"""A long score is engraved in runs of systems, which must not show."""

from dataclasses import replace

from lxml import etree

import exporters
from exporters.html import engraving
from tests.support.readers import V1


def signs(svg):
    """Each glyph and curve with its place, and the ids that the page's scripts look for."""
    root = etree.fromstring(svg)
    glyphs = [(use.get("href")[:5], use.get("transform")) for use in root.iter("{*}use")]
    return glyphs, [path.get("d") for path in root.iter("{*}path")], root.xpath("//*[@class]/@id")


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
    whole, _ = engraving.engrave_systems(score, 100)
    monkeypatch.setattr(engraving, "SYSTEMS_AT_ONCE", 1)
    in_runs, _ = engraving.engrave_systems(score, 100)
    assert len(whole) == len(score.bars) > 2 * engraving.NEIGHBOURS + 1
    assert list(map(signs, in_runs)) == list(map(signs, whole))
