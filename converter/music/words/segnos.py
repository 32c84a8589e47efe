"""Segnos that no "D.S." leads to."""

from collections.abc import Iterator
from dataclasses import replace

from converter.music.doubts import Found, with_doubts
from exporters.model.jumps import form_signs
from exporters.model.score import Direction, RunnerUp, Score, ScoreDoubt
from exporters.model.score_corrections import Remove

IDLE_SEGNO = "no D.S. leads to this segno"
SECOND_SEGNO = "this second segno is taken for a D.S."


def with_segnos_settled(score: Score) -> Score:
    """Older prints repeat the sign at a double bar, to send the player back to the first.

    Any other is false or its jump was missed, and playback is wrong in the second case.
    """
    for bars in score.movement_bars:
        signs = form_signs(score, bars)
        if "segno" not in signs or "dalsegno" in signs:
            continue
        found, closed = list(_segnos(score, bars)), signs["segno"][-1] - 1
        if len(signs["segno"]) == 2 and score.bars[closed].barline != "regular":
            score = _with_jumps(score, [each for each in found if each[1] == closed], closed)
            if "dalsegno" in form_signs(score, bars):
                continue
        score = with_doubts(score, (_doubt(IDLE_SEGNO, *each) for each in found))
    return score


def _segnos(score: Score, bars: range) -> Iterator[tuple[int, int, Direction]]:
    for number, part in enumerate(score.parts):
        for bar in bars:
            yield from (
                (number, bar, d) for d in part.measures[bar].directions if d.kind == "segno"
            )


def _with_jumps(score: Score, segnos: list[tuple[int, int, Direction]], bar: int) -> Score:
    parts = list(score.parts)
    for number, _, segno in segnos:
        jump = replace(segno, kind="jump", text="D.S.", onset=score.bars[bar].length)
        measures = list(parts[number].measures)
        others = (each for each in measures[bar].directions if each is not segno)
        measures[bar] = replace(measures[bar], directions=(*others, jump))
        parts[number] = replace(parts[number], measures=tuple(measures))
    doubts = (_doubt(SECOND_SEGNO, *each) for each in segnos)
    return with_doubts(replace(score, parts=tuple(parts)), doubts)


def _doubt(reason: str, part: int, bar: int, sign: Direction) -> Found:
    gone = (RunnerUp("no segno", Remove(sign.id)),)
    return Found(
        bar, 0.5, ScoreDoubt(reason, "words", part, sign.staff, sign.id, sign.box, "segno", gone)
    )
