"""A score's doubts, as the items of the editor's queue. See static/queue.js."""

from collections.abc import Mapping, Sequence

from exporters.html.data import Data
from exporters.json.codec import codec_for
from exporters.model import score_corrections as say
from exporters.model.score import DoubtfulBar, Score, ScoreDoubt
from exporters.pictures import SystemPicture

# One of these spoils many bars, and to correct it settles their doubts too.
FIRST_TO_CHECK = ("part", "clef", "key", "metre")


def queue_of(score: Score, scans: Mapping[int, SystemPicture]) -> list[Data]:
    """The far-reaching ones, and then the rest in reading order. `scans` are by bar."""
    visits = [(each.bar, doubts) for each in score.doubts for doubts in _visits(each)]
    visits.sort(key=lambda visit: (visit[1][0].about not in FIRST_TO_CHECK, visit[0]))
    return [_item(score, bar, doubts, scans.get(bar)) for bar, doubts in visits]


def _visits(bar: DoubtfulBar) -> list[list[ScoreDoubt]]:
    """One look at a bar answers all of its doubts that point at no one thing.

    If the bar is visited for a note anyway, they come with the last such visit.
    """
    visits, vague = [], []
    for doubt in sorted(bar.details, key=lambda doubt: -doubt.risk):
        if doubt.about == "staff" and not doubt.runners_up:
            vague.append(doubt)
        else:
            visits.append([doubt])
    if at_notes := [visit for visit in visits if visit[0].about in ("note", "chord")]:
        at_notes[-1] += vague
    elif vague:
        visits.append(vague)
    return visits


def _item(score: Score, bar: int, doubts: Sequence[ScoreDoubt], scan: SystemPicture | None) -> Data:
    encode, first = codec_for(say.ScoreCorrection).encode, doubts[0]
    reason = ", and ".join(dict.fromkeys(each.reason for each in doubts))
    spelt = str if first.about == "words" else _capitalised
    item: Data = {
        "id": str(first.id),
        "reason": reason,
        "like": reason,
        "where": f"Bar {score.bars[bar].number}",
        "reading": first.reading,
        "accept": [encode(say.AcceptReading(each.id)) for each in doubts],
        "choices": [
            {"label": spelt(each.label), "corrections": [encode(each.correction)]}
            for each in first.runners_up
        ],
        "bar": bar,
        "slot": sum(part.staves for part in score.parts[: first.part]) + first.staff - 1,
        "subject": first.subject,
        "boxes": [scan.boxes[each.box] for each in doubts if scan and each.box],
    }
    if first.about == "words":
        blank = encode(say.SetWords(first.subject, ""))
        item["typed"] = _typed("Words", first.reading, blank, "text")
    elif first.about == "instrument":
        blank = encode(say.SetInstrument(first.part, ""))
        item["typed"] = _typed("Instrument", score.parts[first.part].name, blank, "name")
    return item


def _typed(label: str, value: str, correction: object, field: str) -> Data:
    return {"label": label, "value": value, "correction": correction, "field": field}


def _capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
