"""Compare a recognised SPICE netlist with its truth, whatever its nets and parts are called.

    parts   F1 of parts, by kind
    pins    F1 of pin-to-net connections, under the best pairing of parts and nets found
    exact   share of diagrams with every part and connection right
    labels  F1 of (designator, value) pairs, where the truth has them

Kinds are R, C, L, D, V, I, and the NPN, PNP, NMOS or PMOS of a transistor's `.model` line. Anything
else is an X line whose pins are interchangeable. So are the two ends of R, C and L, and a MOSFET's
drain and source; its body is not judged. Terminals, grounds and supplies name nets and are not
parts. Units of one package (U1A, U1B) count as one part. Values are compared as SPICE numbers.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from tools.measure.judge.tally import Tally

PIN_ROLES = {
    "R": "aa",
    "C": "aa",
    "L": "aa",
    "D": "ak",
    "V": "ak",
    "I": "ak",
    "Q": "cbe",
    "M": "dgd",
}
MULTIPLIERS = {"P": 1e-12, "N": 1e-9, "U": 1e-6, "M": 1e-3, "K": 1e3, "MEG": 1e6, "G": 1e9}


class Part(NamedTuple):
    kind: str
    label: tuple[str, str]
    pins: set[tuple[str, str]]


def plain_value(value: str) -> str:
    if number := re.fullmatch(r"(\d*\.?\d+(?:E-?\d+)?)(MEG|[PNUMKG])?(?:F|H|V|A|OHM)?", value):
        return f"{float(number[1]) * MULTIPLIERS.get(number[2], 1):.4g}"
    return re.sub(r"[\W_]", "", value)


def read_parts(path: Path) -> list[Part]:
    text = path.read_text(encoding="utf-8").upper().replace("\n+", " ")
    text = re.sub(r"(?ms)^\.(SUBCKT|CONTROL).*?^\.END[SC]", "", text)
    models = dict(re.findall(r"(?m)^\.MODEL\s+(\S+)\s+(\w+)", text))
    parts: dict[str, Part] = {}
    for line in text.splitlines()[1:]:
        fields = [field for field in line.split(";")[0].split() if "=" not in field]
        if len(fields) < 3 or fields[0][0] in "*.":
            continue
        name, value, letter = fields[0], fields[-1], fields[0][0]
        roles = PIN_ROLES.get(letter, "x" * (len(fields) - 2))
        kind = letter if letter in PIN_ROLES else "X"
        if letter in "QM":
            kind = models.get(value, kind)
        pins = {(kind + role, net) for role, net in zip(roles, fields[1:], strict=False)}
        name = re.sub(r"^(XU\d+)[A-H]$", r"\1", name)
        label = name.removeprefix("X"), plain_value(value)
        parts.setdefault(name, Part(kind, label, set())).pins.update(pins)
    return list(parts.values())


def incidence(parts: list[Part], roles: list[str]) -> np.ndarray:
    nets = sorted({net for part in parts for _, net in part.pins})
    table = np.zeros((len(roles), len(parts), len(nets)))
    for index, part in enumerate(parts):
        for role, net in part.pins:
            table[roles.index(role), index, nets.index(net)] = 1
    return table


def shared_pins(truth: list[Part], found: list[Part]) -> int:
    """Pair parts and nets by graduated assignment, restarting to leave local optima."""
    roles = sorted({role for part in truth + found for role, _ in part.pins})
    a, b = incidence(truth, roles), incidence(found, roles)
    if not a.size or not b.size:
        return 0

    def soften(score: np.ndarray, sharpness: float) -> np.ndarray:
        weights = np.exp(sharpness * (score - score.max(axis=1, keepdims=True))) + 1e-12
        for _ in range(12):
            weights /= weights.sum(axis=1, keepdims=True)
            weights /= np.maximum(weights.sum(axis=0, keepdims=True), 1)
        return np.asarray(weights)

    def harden(score: np.ndarray) -> np.ndarray:
        choice = np.zeros_like(score)
        choice[linear_sum_assignment(score, maximize=True)] = 1
        return choice

    def part_scores(nets: np.ndarray) -> np.ndarray:
        return np.asarray((a @ nets @ b.transpose(0, 2, 1)).sum(axis=0))

    def net_scores(parts: np.ndarray) -> np.ndarray:
        return np.asarray((a.transpose(0, 2, 1) @ parts @ b).sum(axis=0))

    random, best = np.random.default_rng(0), 0
    for _ in range(20):
        nets = soften(random.random((a.shape[2], b.shape[2])), 1)
        for sharpness in np.geomspace(0.5, 12, 40):
            parts = soften(part_scores(nets), sharpness)
            nets = soften(net_scores(parts) + random.normal(0, 0.03, nets.shape), sharpness)
        for _ in range(3):
            parts = harden(part_scores(nets))
            nets = harden(net_scores(parts))
        best = max(best, round((net_scores(parts) * nets).sum()))
        if best == min(a.sum(), b.sum()):
            break
    return best


def compare(truth_path: Path, found_path: Path | None) -> dict[str, Tally]:
    """Tally each figure; a missing result (None) counts as an empty netlist."""
    truth, found = read_parts(truth_path), read_parts(found_path) if found_path else []
    right = shared_pins(truth, found)
    wanted, given = (sum(len(part.pins) for part in parts) for parts in (truth, found))
    exact = int(right == wanted == given)
    labelled = "unlabelled" not in truth_path.read_text(encoding="utf-8").splitlines()[0]
    labels = Tally.of(Counter(p.label for p in truth), Counter(p.label for p in found))
    return {
        "parts": Tally.of(Counter(p.kind for p in truth), Counter(p.kind for p in found)),
        "pins": Tally(right, wanted, right, given),
        "exact": Tally.share(exact, 1),
        "labels": labels if labelled else Tally(),
    }


if __name__ == "__main__":
    for name, tally in compare(Path(sys.argv[1]), Path(sys.argv[2])).items():
        print(f"{name:7} {tally}")
