"""Precision and recall counts that add up across bars, pages and pieces."""

from __future__ import annotations

from collections import Counter
from dataclasses import astuple, dataclass
from typing import Any


@dataclass(frozen=True)
class Tally:
    recalled: float = 0
    wanted: float = 0
    right: float = 0
    found: float = 0

    @classmethod
    def of(cls, truth: Counter[Any], found: Counter[Any]) -> Tally:
        shared = (truth & found).total()
        return cls(shared, truth.total(), shared, found.total())

    @classmethod
    def share(cls, good: float, total: float) -> Tally:
        return cls(good, total, good, total)

    def __add__(self, other: Tally) -> Tally:
        return Tally(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def recall(self) -> float:
        return self.recalled / self.wanted if self.wanted else 0.0

    @property
    def precision(self) -> float:
        return self.right / self.found if self.found else 0.0

    @property
    def f1(self) -> float:
        total = self.precision + self.recall
        return 2 * self.precision * self.recall / total if total else 0.0

    def __str__(self) -> str:
        return (
            f"F1 {self.f1:.3f}  recall {self.recall:.3f} of {self.wanted:.0f}"
            f"  precision {self.precision:.3f} of {self.found:.0f}"
        )
