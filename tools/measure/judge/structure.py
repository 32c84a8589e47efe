"""Hold a MusicXML result against model-labelled facts about a real scan that has no transcription.

One wrong key, clef or staff spoils dozens of bars, so each figure is the share of cases in which
that fact is exactly right: `staves` of the fullest system, written `bars`, each staff's sequence
of `keys` and of `clefs`, and the printed `metres`. `facts` pools those five. `chords` is the F1 of
the chord symbols, in their order.

    python -m tools.measure.judge.structure facts.json result.musicxml
"""

from __future__ import annotations

import json
import sys
from difflib import SequenceMatcher
from itertools import groupby
from pathlib import Path
from typing import Any

from tools.measure.judge import harmony
from tools.measure.judge.music import parse
from tools.measure.judge.tally import Tally


def changes(values: list[Any]) -> list[Any]:
    return [value for value, _ in groupby(values)]


def read_facts(path: Path) -> dict[Any, Any]:
    parts, keys, clefs = parse(path).findall("part"), [], []
    for part in parts:
        for staff in range(
            1, max(map(int, part.xpath(".//attributes/staves/text()")), default=1) + 1
        ):
            own = f"[@number='{staff}' or not(@number)]"
            keys.append(changes([int(n) for n in part.xpath(f".//key{own}/fifths/text()")]) or [0])
            signs = [
                (c.findtext("sign"), c.findtext("line", "")) for c in part.xpath(f".//clef{own}")
            ]
            clefs.append(changes([sign + line * (len(sign) == 1) for sign, line in signs]))
    printed = parts[0].xpath(".//time[beats][not(@print-object='no')]")
    metres = ["4/4" if t.get("symbol") == "common" else "2/2" if t.get("symbol") == "cut"
              else f"{t.findtext('beats')}/{t.findtext('beat-type')}" for t in printed]  # fmt: skip
    chords = (harmony.from_xml(each) for part in parts for each in part.iter("harmony"))
    return {
        "staves": len(clefs),
        "bars": len(parts[0].findall("measure")),
        "keys": keys,
        "clefs": clefs,
        "metres": changes(metres),
        "chords": [chord for chord in chords if chord],
    }


def compare(facts_path: Path, found_path: Path | None) -> dict[str, Tally]:
    facts, found = json.loads(facts_path.read_text()), read_facts(found_path) if found_path else {}

    def holds(name: str) -> bool:
        wanted, got = facts[name], found.get(name)
        if name in ("keys", "clefs"):  # null for a staff that is not judged
            return bool(
                got
                and len(got) == len(wanted)
                and all(w in (None, g) for w, g in zip(wanted, got, strict=True))
            )
        return got == (changes(wanted) if name == "metres" else wanted)

    names = [name for name in ("staves", "bars", "keys", "clefs", "metres") if name in facts]
    figures = {name: Tally.share(bool(holds(name)), 1) for name in names}
    wanted, got = [*map(harmony.from_name, facts.get("chords", []))], found.get("chords", [])
    right = sum(run.size for run in SequenceMatcher(None, wanted, got, False).get_matching_blocks())
    return figures | {
        "facts": sum(figures.values(), Tally()),
        "chords": Tally(right, len(wanted), right, len(got)),
    }


if __name__ == "__main__":
    print(
        {name: value for name, value in read_facts(Path(sys.argv[2])).items() if name != "chords"}
    )
    for name, tally in compare(*map(Path, sys.argv[1:])).items():
        print(f"{name:7} {tally}")
