"""Hold a DXF against model-labelled windows of a real scan.

Three windows of each sheet were drawn at random, weighted by ink, and a few more were put where
there is lettering, a dimension or hatching. They were labelled from the scan alone, and snapped to
its ink. All lettering in a window is labelled, but only the shapes that are beyond doubt.

    whole      share of the labelled lines, arcs and circles that one entity of that kind covers
    words      F1 of the words in the windows; an invented word counts against it
    inked      share of the result's solid strokes, over the whole sheet, that lie on ink all along
    dimension  share of the labelled dimensions that are a DIMENSION with those tips and that text
    hatch      share of the labelled hatched areas that are a patterned HATCH at that angle

Letter case, stops at a word's end and spaces beside digits are not judged. "?" is an illegible
word.

    python -m tools.measure.judge.labelled labels.json result.dxf [picture-of-faults.png]
"""

from __future__ import annotations

import json
import sys
import unicodedata
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from tools.measure.judge.drawing import Dimension, Sheet, Stroke, distances, read_sheet
from tools.measure.judge.ink import PIXELS_PER_MM, read_gray
from tools.measure.judge.tally import Tally

KINDS = {"line": {"LINE"}, "dashed": {"LINE"}, "arc": {"ARC", "CIRCLE"}, "circle": {"CIRCLE"}}
ALIKE = str.maketrans("⌀φ∅″”“′’‘`–—−×", "øøø\"\"\"''''---x")  # noqa: RUF001


class Spot(NamedTuple):
    """A word and its middle, in the scan's pixels."""

    text: str
    at: complex
    reach: float


def along(kind: str, numbers: np.ndarray, step: float) -> np.ndarray:
    """Points along a labelled shape."""
    if kind == "circle":
        x, y, radius = numbers
        turns = np.linspace(0, 2 * np.pi, int(2 * np.pi * abs(radius) / step) + 8)
        return np.asarray(complex(x, y) + radius * np.exp(1j * turns))
    start, *through, end = np.asarray(numbers[::2]) + 1j * np.asarray(numbers[1::2])
    shares = np.linspace(0, 1, int(abs(end - start) / step) + 8)
    sweep = 2 * np.angle((end - through[0]) / (through[0] - start)) if through else 0
    if abs(sweep) < 1e-6:
        return np.asarray(start + shares * (end - start))
    return np.asarray(start + (end - start) * np.expm1(1j * sweep * shares) / np.expm1(1j * sweep))


def plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.translate(ALIKE)).casefold().translate(ALIKE)
    return text.replace("''", '"').rstrip(".,:;")


def spots(text: str, start: complex, end: complex) -> list[Spot]:
    found, at, length = [], 0, abs(end - start)
    for word in text.split():
        at = text.index(word, at) + len(word)
        middle = start + (end - start) * (at - len(word) / 2) / len(text)
        if word == "?" or any(letter.isalnum() for letter in word):
            found.append(
                Spot(
                    plain(word), middle, 0.15 * length + length * (len(word) / 2 + 1.5) / len(text)
                )
            )
    return found


def runs(words: list[Spot]) -> list[tuple[Spot, set[int]]]:
    """Each word, and each run of neighbours that holds a digit, spelt without its spaces."""
    found = []
    for count in (1, 2, 3):
        for first in range(len(words) - count + 1):
            run = words[first : first + count]
            text, reach = "".join(word.text for word in run), sum(word.reach for word in run)
            if count == 1 or (any(map(str.isdigit, text)) and abs(run[0].at - run[-1].at) < reach):
                middle = (run[0].at + run[-1].at) / 2
                found.append((Spot(text, middle, reach), set(range(first, first + count))))
    return found


def match_words(truth: list[Spot], found: list[Spot]) -> tuple[set[int], set[int]]:
    right_truth: set[int] = set()
    right_found: set[int] = set()
    offered = defaultdict(list)
    for spot, members in runs(found):
        offered[spot.text].append((spot, members))
    for wanted, own in runs(truth):
        for spot, members in sorted(offered[wanted.text], key=lambda o: abs(o[0].at - wanted.at)):
            near = abs(spot.at - wanted.at) < max(spot.reach, wanted.reach)
            if near and not own & right_truth and not members & right_found:
                right_truth |= own
                right_found |= members
    return right_truth, right_found


def tally_words(
    truth: list[Spot], found: list[Spot], box: list[int]
) -> tuple[Tally, list[tuple[str, Spot]]]:
    """Only words whose middle is in the window count. Each gets its colour in the picture."""

    def inside(spot: Spot) -> bool:
        return box[0] <= spot.at.real < box[2] and box[1] <= spot.at.imag < box[3]

    def excused(spot: Spot) -> bool:
        return any(w.text == "?" and abs(w.at - spot.at) < w.reach + spot.reach / 2 for w in truth)

    right_truth, right_found = match_words(truth, found)
    wanted = {n for n, word in enumerate(truth) if inside(word) and word.text != "?"}
    given = {
        n
        for n, word in enumerate(found)
        if inside(word) and (n in right_found or not excused(word))
    }
    verdicts = [("green" if n in right_truth else "red", truth[n]) for n in wanted]
    verdicts += [("blue", found[n]) for n in given - right_found]
    return Tally(
        len(right_truth & wanted), len(wanted), len(right_found & given), len(given)
    ), verdicts


def is_whole(label: dict[Any, Any], strokes: list[Stroke], pen: float) -> bool:
    points, slack = along(label["kind"], np.array(label["at"]), 1.0), max(2.0, 0.6 * pen + 1)
    if label["kind"] != "circle":  # the ends are the least sure part of a label
        cut = min(len(points) // 4, round(2 * pen + 4))
        points = points[cut:-cut]
    middle = points[len(points) // 2]
    return any(
        (distances(points, stroke.points, slack) <= slack).mean() >= 0.95
        for stroke in strokes
        if stroke.kind in KINDS[label["kind"]]
        and stroke.dashed == (label["kind"] == "dashed")
        and np.abs(stroke.points - middle).min() <= 2 * slack
    )


def has_dimension(label: dict[Any, Any], dimensions: list[Dimension], pen: float) -> bool:
    tips = np.array(label["at"][::2]) + 1j * np.array(label["at"][1::2])
    slack = 3 * pen + 4 + 0.02 * abs(tips[1] - tips[0])

    def says(text: str) -> bool:  # a label holds one row of a stacked or a longer text
        words, wanted = text.replace("^", " ").split(), plain(label["text"]).replace(" ", "")
        runs = (words[first:last] for last in range(len(words) + 1) for first in range(last))
        return wanted == "?" or any(plain("".join(run)) == wanted for run in runs)

    return any(
        says(each.text)
        for each in dimensions
        if min(np.abs(each.tips - tips).max(), np.abs(each.tips[::-1] - tips).max()) <= slack
    )


def share_on_ink(gray: np.ndarray, strokes: list[Stroke], pen: float) -> Tally:
    gray = 255 - gray if np.median(gray) < 80 else gray
    paper = ndimage.uniform_filter(ndimage.maximum_filter(gray, 25), 25).astype(np.float32)
    near_ink = ndimage.minimum_filter(gray, 3) < 0.85 * paper
    solid = [stroke.points for stroke in strokes if not stroke.dashed]
    under = (
        ndimage.map_coordinates(near_ink, [p.imag - 0.5, p.real - 0.5], order=0) for p in solid
    )
    return Tally.share(sum(each.mean() >= 0.9 for each in under), len(solid))


def compare(
    labels_path: Path, found_path: Path | None, picture: Path | None = None
) -> dict[str, Tally]:
    """In the picture, misses are red, finds are green, and invented words are blue."""
    truth = json.loads(labels_path.read_text("utf-8"))
    scan, pen = next(labels_path.parent.glob("scan.*")), truth["pen"]
    sheet = read_sheet(found_path).moved(
        lambda z: z.conjugate() * PIXELS_PER_MM + 1j * truth["size"][1]
    )
    found_words = [spot for row in sheet.rows for spot in spots(*row)]
    tallies: dict[str, Tally] = {
        name: Tally() for name in ("whole", "words", "inked", "dimension", "hatch")
    }
    marks: list[tuple[str, np.ndarray, str]] = []
    for window in truth["windows"]:
        words = []
        for label in window["labels"]:
            kind, at = label["kind"], np.array(label["at"])
            if kind == "text":
                words += spots(label["text"], complex(*at[:2]), complex(*at[2:]))
                continue
            if kind == "hatch":
                name, points = kind, along("circle", np.array([*at[:2], 3 * pen]), 1.0)
                holds = any(each.holds(complex(*at[:2]), at[2]) for each in sheet.hatches)
            elif kind == "dimension":
                name, points = kind, along("line", at, 1.0)
                holds = has_dimension(label, sheet.dimensions, pen)
            else:
                name, points, holds = (
                    "whole",
                    along(kind, at, 1.0),
                    is_whole(label, sheet.strokes, pen),
                )
            tallies[name] += Tally.share(holds, 1)
            marks.append(("green" if holds else "red", points, ""))
        tally, verdicts = tally_words(words, found_words, window["box"])
        tallies["words"] += tally
        marks += [(colour, np.array([word.at]), word.text) for colour, word in verdicts]
    tallies["inked"] = share_on_ink(read_gray(scan), sheet.strokes, pen)
    if picture:
        draw(scan, [window["box"] for window in truth["windows"]], sheet, marks, picture)
    return tallies


def draw(
    scan: Path,
    boxes: list[list[int]],
    sheet: Sheet,
    marks: list[tuple[str, np.ndarray, str]],
    picture: Path,
    side: int = 640,
) -> None:
    """For each window, the labels over the scan, and under that the result's strokes."""
    page, font = Image.open(scan).convert("RGB"), ImageFont.load_default(14)
    canvas = Image.new("RGB", (side * len(boxes), 2 * side))
    for n, box in enumerate(boxes):
        faint = Image.blend(
            page.crop((box[0], box[1], box[2], box[3])).resize((side, side)),
            Image.new("RGB", (side, side), "white"),
            0.6,
        )
        above, below = faint.copy(), faint.copy()

        def place(points: np.ndarray, box: list[int] = box) -> list[tuple[float, float]]:
            moved = (points - complex(*box[:2])) * side / (box[2] - box[0])
            return [(z.real, z.imag) for z in moved]

        for colour, points, text in marks:
            if text:
                ImageDraw.Draw(above).text(
                    np.round(place(points)[0]).tolist(),
                    text,
                    colour,
                    font,
                    "mt" if colour == "blue" else "mb",
                )
            else:
                ImageDraw.Draw(above).line(place(points), colour, 2)
        for number, stroke in enumerate(sheet.strokes):
            if (
                np.abs(stroke.points - complex(box[0] + box[2], box[1] + box[3]) / 2).min()
                < box[2] - box[0]
            ):
                trail = place(stroke.points)
                ImageDraw.Draw(below).line(
                    trail, ("red", "green", "blue", "purple", "teal")[number % 5], 2
                )
                for end in trail[0], trail[-1]:
                    ImageDraw.Draw(below).circle(end, 2, "black")
        canvas.paste(above, (n * side, 0))
        canvas.paste(below, (n * side, side))
    canvas.save(picture)


if __name__ == "__main__":
    for name, tally in compare(*map(Path, sys.argv[1:])).items():
        print(f"{name:10} {tally}")
