"""How well the doubts about lettering point at its errors.

    python -m tools.measure.label_doubts CORPUS/labelled-drawings

A word is flagged if a doubt names its label and quotes the word. The figures "by label" also count
the other words of that label.
"""

import cmath
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

import converter
from exporters.model.drawing import Doubt, Entity
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Text
from tools.measure.judge.ink import DPI
from tools.measure.judge.labelled import Spot, spots, tally_words


def count_words(
    truth: dict[str, Any], texts: Sequence[tuple[Entity, Text]], doubts: Sequence[Doubt]
) -> Counter[str]:
    """`texts` has each label with its shape in the scan's pixels."""
    flags = dict(_flags(texts, doubts))
    counts: Counter[str] = Counter()
    for window in truth["windows"]:
        wanted = [
            spot
            for label in window["labels"]
            if label["kind"] == "text"
            for spot in spots(label["text"], complex(*label["at"][:2]), complex(*label["at"][2:]))
        ]
        tally, verdicts = tally_words(wanted, list(flags), window["box"])
        wrong = {spot for colour, spot in verdicts if colour == "blue"}
        counts.update(
            found=int(tally.recalled),
            wanted=int(tally.wanted),
            written=int(tally.found),
            wrong=len(wrong),
        )
        left, top, right, bottom = window["box"]
        for spot, kinds in flags.items():
            if left <= spot.at.real < right and top <= spot.at.imag < bottom:
                counts.update(
                    ["all", *kinds, *(f"wrong {kind}" for kind in kinds if spot in wrong)]
                )
    return counts


def _flags(
    texts: Sequence[tuple[Entity, Text]], doubts: Sequence[Doubt]
) -> Iterator[tuple[Spot, list[str]]]:
    for entity, text in texts:
        reasons = " ".join(doubt.reason for doubt in doubts if entity.id in doubt.entities)
        heading = cmath.rect(1, text.angle)
        start = complex(*text.at) - 0.5j * heading * text.height
        words = [word for word in text.text.split() if spots(word, 0, 1)]
        for word, spot in zip(
            words, spots(text.text, start, start + heading * text.width), strict=True
        ):
            yield spot, ["by label"] * bool(reasons) + ["by word"] * (word in reasons)


def summary(counts: Counter[str]) -> str:
    written, wrong = max(counts["written"], 1), max(counts["wrong"], 1)
    recall, precision = counts["found"] / max(counts["wanted"], 1), 1 - counts["wrong"] / written
    flagged = "  ".join(
        f"{kind}: {counts[f'wrong {kind}'] / wrong:.2f} of wrong, "
        f"{counts[kind] / max(counts['all'], 1):.2f} of all"
        for kind in ("by word", "by label")
    )
    words = 2 * recall * precision / max(recall + precision, 1e-9)
    return f"words {words:.3f}  recall {recall:.3f}  precision {precision:.3f}  flagged {flagged}"


@click.command()
@click.argument("suite", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", default="", help="Only the cases whose names hold this.")
def main(suite: Path, only: str) -> None:
    """Read each sheet of SUITE, and print the shares of wrong words and of all words flagged."""
    total: Counter[str] = Counter()
    for labels in sorted(suite.glob(f"*{only}*/labels.json")):
        drawing = converter.read_drawing(
            next(labels.parent.glob("scan.*")), dpi=DPI, straighten=False
        )
        frame = ScanFrame.of(drawing)
        texts = [(e, frame.shape(e.shape)) for e in drawing.entities if isinstance(e.shape, Text)]
        counts = count_words(json.loads(labels.read_text("utf-8")), texts, drawing.doubts)
        click.echo(f"{labels.parent.name:26}{summary(counts)}")
        total += counts
    click.echo(f"{'all':26}{summary(total)}")


if __name__ == "__main__":
    main()
