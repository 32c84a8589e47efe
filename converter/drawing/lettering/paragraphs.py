"""Join labels into lines and paragraphs, and give them the sheet's few heights."""

import cmath
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.lettering.labels import Label
from converter.runtime.bitmaps import Bitmap
from exporters.model.shapes import Text

HEIGHT_SLACK = 0.08  # as a share, beside these pixels: sizes in a series differ by a fifth or more
HEIGHT_SLACK_PIXELS = 1.0
MAX_TURN = 0.06  # radians between the parts of one line or paragraph
MAX_HEIGHT_RATIO = 1.3
# In heights of a capital.
MAX_WORD_GAP = 1.9
MAX_BASELINE_STEP = 0.35
LINE_PITCHES = (1.15, 2.4)
PITCH_SLACK = 0.25
MAX_INDENT = 0.7
PROSE = re.compile(r"[^\W\d]{3}")  # figures and names of parts stay apart, however close


def join_lines(labels: Sequence[Label], line_work: Bitmap) -> list[Label]:
    def gap(first: Text, second: Text) -> float | None:
        step = _offset(first, second) - first.width / first.height
        is_next = -0.3 < step.real < MAX_WORD_GAP and abs(step.imag) < MAX_BASELINE_STEP
        is_prose = PROSE.search(first.text) or PROSE.search(second.text)
        ends = _point(first, 1, 0.5), _point(second, 0, 0.5)
        return step.real if is_next and is_prose and not _is_ruled(line_work, *ends) else None

    texts = [label.text for label in labels]
    joined = []
    for chain in _chains(texts, gap, (1, 0), MAX_WORD_GAP + 1):
        first, last = texts[chain[0]], texts[chain[-1]]
        text = replace(
            first,
            text=" ".join(texts[index].text for index in chain),
            width=_offset(first, last).real * first.height + last.width,
            height=max((texts[index] for index in chain), key=lambda each: each.width).height,
        )
        joined.append(Label(tuple(word for index in chain for word in labels[index].words), text))
    return joined


def snap_heights(labels: Sequence[Label]) -> list[Label]:
    """The height with the most letters near it takes them, and so on with those that are left."""
    heights = np.array([label.text.height for label in labels])
    letters = np.array([len(label.text.text) for label in labels])
    snapped, left = heights.copy(), np.arange(len(labels))
    while len(left):
        sizes = np.unique(heights[left].round(1))[:, None]
        misfits = np.abs(heights[left] - sizes) / (HEIGHT_SLACK * sizes + HEIGHT_SLACK_PIXELS)
        near = misfits[((1 - misfits**2).clip(0) @ letters[left]).argmax()] < 1
        own, left = left[near], left[~near]
        snapped[own] = np.quantile(heights[own], 0.5, weights=letters[own], method="inverted_cdf")
    return [
        replace(label, text=replace(label.text, height=height))
        for label, height in zip(labels, snapped.tolist(), strict=True)
    ]


def find_paragraphs(labels: Sequence[Label], line_work: Bitmap) -> list[list[Label]]:
    """Down the page, each with its lines in order. Most labels are a paragraph of one line."""

    def pitch(upper: Text, lower: Text) -> float | None:
        step = _offset(upper, lower)
        is_next = LINE_PITCHES[0] < step.imag < LINE_PITCHES[1] and abs(step.real) < MAX_INDENT
        is_prose = PROSE.search(upper.text) and PROSE.search(lower.text)
        share = min(lower.width / upper.width, 1) / 2
        ends = _point(upper, share, 0.5), _point(upper, share, 0.5 - step.imag)
        is_alike = is_prose and upper.height == lower.height
        return step.imag if is_next and is_alike and not _is_ruled(line_work, *ends) else None

    texts = [label.text for label in labels]
    paragraphs = [
        [labels[index] for index in even]
        for chain in _chains(texts, pitch, (0, 0), LINE_PITCHES[1] + 1)
        for even in _evenly_spaced(chain, texts)
    ]
    return sorted(paragraphs, key=lambda lines: lines[0].text.at[::-1])


def _chains(
    texts: Sequence[Text],
    distance: Callable[[Text, Text], float | None],
    tail: tuple[float, float],
    reach: float,
) -> Iterator[list[int]]:
    """Link each text to the nearest that may follow it, within `reach` heights of its `tail`."""
    if not texts:
        return
    starts, links = KDTree([text.at for text in texts]), []
    for index, text in enumerate(texts):
        point = _point(text, *tail)
        for other in starts.query_ball_point((point.real, point.imag), reach * text.height):
            may_follow = other != index and _are_alike(text, texts[other])
            if may_follow and (length := distance(text, texts[other])) is not None:
                links.append((length, index, other))
    following: dict[int, int] = {}
    followers = set()
    for _, index, other in sorted(links):
        if index not in following and other not in followers and following.get(other) != index:
            following[index] = other
            followers.add(other)
    for index in sorted(set(range(len(texts))) - followers):
        chain = [index]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        yield chain


def _evenly_spaced(chain: list[int], texts: Sequence[Text]) -> Iterator[list[int]]:
    run = chain[:1]
    for index in chain[1:]:
        pitch = _offset(texts[run[-1]], texts[index]).imag
        if len(run) > 1 and abs(pitch - _offset(texts[run[0]], texts[run[1]]).imag) > PITCH_SLACK:
            yield run
            run = []
        run.append(index)
    yield run


def _are_alike(one: Text, other: Text) -> bool:
    is_parallel = abs(cmath.rect(1, one.angle) - cmath.rect(1, other.angle)) < MAX_TURN
    return is_parallel and 1 / MAX_HEIGHT_RATIO < one.height / other.height < MAX_HEIGHT_RATIO


def _offset(origin: Text, other: Text) -> complex:
    """Of one's start from the other's, along the baseline and down, in heights."""
    return (complex(*other.at) - complex(*origin.at)) / cmath.rect(origin.height, origin.angle)


def _point(text: Text, along: float, up: float) -> complex:
    """By shares of its width and of its height."""
    offset = complex(along * text.width, -up * text.height)
    return complex(*text.at) + offset * cmath.rect(1, text.angle)


def _is_ruled(line_work: Bitmap, start: complex, end: complex) -> bool:
    """Whether a line runs between the two, as between a table's cells."""
    points = np.linspace(start, end, 2 * round(abs(end - start)) + 2)
    rows, columns = (np.floor(each + 0.5).astype(np.intp) for each in (points.imag, points.real))
    inside = (rows >= 0) & (rows < len(line_work)) & (columns >= 0) & (columns < line_work.columns)
    return bool(line_work[rows[inside], columns[inside]].any())
