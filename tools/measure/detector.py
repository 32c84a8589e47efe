"""Score a detector on fresh samples.

SOURCE is a class of samples, as module:Class. DATA is a folder that MODEL was not trained on.
"""

import pkgutil
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import hypot
from pathlib import Path

import click

from converter.symbols.detector import Detector
from converter.symbols.evidence import Candidate
from converter.symbols.vocabulary import Vocabulary
from tools.train.detector.samples import Label

SURE_WEIGHT = 0.5
# A candidate finds a label within this many pixels, or this share of the label's shorter side.
NEAR_PIXELS, NEAR_SHARE = 4.0, 0.3
BORDER_PIXELS = 20  # symbols that a crop cuts are not counted


@dataclass
class Tally:
    """Counts by class of symbols printed, claimed and rightly claimed, and by attribute."""

    printed: Counter[str] = field(default_factory=Counter)
    claimed: Counter[str] = field(default_factory=Counter)
    right: Counter[str] = field(default_factory=Counter)
    asked: Counter[str] = field(default_factory=Counter)
    answered: Counter[str] = field(default_factory=Counter)

    def add(
        self, labels: Iterable[Label], candidates: Iterable[Candidate], shape: tuple[int, ...]
    ) -> None:
        def counts(x: float, y: float) -> bool:
            return min(x, y, shape[1] - x, shape[0] - y) >= BORDER_PIXELS

        spare = [candidate for candidate in candidates if candidate.weight >= SURE_WEIGHT]
        for label in labels:
            match = next((candidate for candidate in spare if _finds(candidate, label)), None)
            if match:
                spare.remove(match)
            if counts(label.x, label.y):
                self._count(label, match)
        self.claimed.update(extra.kind for extra in spare if counts(extra.x, extra.y))

    def _count(self, label: Label, match: Candidate | None) -> None:
        self.printed[label.kind] += 1
        if match:
            self.claimed[label.kind] += 1
            self.right[label.kind] += 1
            for name, value in label.attributes.items():
                self.asked[name] += 1
                self.answered[name] += match.best(name) == value

    def recall(self, kinds: Iterable[str]) -> float:
        return self._share(self.printed, set(kinds))

    def precision(self, kinds: Iterable[str]) -> float:
        return self._share(self.claimed, set(kinds))

    def accuracy(self, attribute: str) -> float:
        """Among the symbols that were found."""
        return self.answered[attribute] / max(1, self.asked[attribute])

    def _share(self, whole: Counter[str], kinds: set[str]) -> float:
        return sum(self.right[kind] for kind in kinds) / max(1, sum(whole[kind] for kind in kinds))

    def report(self, vocabulary: Vocabulary, by_class: bool) -> str:
        rows = {kind: (kind,) for kind in vocabulary.kinds} if by_class else vocabulary.families
        lines = [
            f"{name:20} {sum(self.printed[kind] for kind in kinds):6} printed"
            f"  recall {self.recall(kinds):.3f}  precision {self.precision(kinds):.3f}"
            for name, kinds in rows.items()
        ]
        lines += [f"{name:20} {self.accuracy(name):.3f} right" for name in vocabulary.attributes]
        return "\n".join(lines)


def _finds(candidate: Candidate, label: Label) -> bool:
    left, top, right, bottom = label.box
    reach = max(NEAR_PIXELS, NEAR_SHARE * min(right - left, bottom - top))
    return (
        candidate.kind == label.kind
        and hypot(candidate.x - label.x, candidate.y - label.y) <= reach
    )


@click.command(help=__doc__)
@click.argument("source")
@click.argument("data", type=Path)
@click.argument("model", type=Path)
@click.option("--count", default=500, help="How many samples.")
@click.option("--by-class", is_flag=True, help="Instead of by family.")
def main(source: str, data: Path, model: Path, count: int, by_class: bool) -> None:
    samples = pkgutil.resolve_name(source)(data, 0)
    detector, tally = Detector(model), Tally()
    for _ in range(count):
        sample = samples.sample()
        tally.add(sample.labels, detector.detect(sample.image).candidates, sample.image.shape)
    print(tally.report(detector.vocabulary, by_class))


if __name__ == "__main__":
    main()
