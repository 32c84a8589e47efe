"""Castro's check of a window: its features, reduced by PCA and judged by an SVM."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from converter.geometry.boxes import centre_of, size_of
from converter.runtime.arrays import Floats, Floats32, Gray, Mask, Points
from converter.symbols.critical import resized
from converter.symbols.features import describe, sample_windows
from converter.symbols.library import BACKGROUND, Example
from converter.symbols.machines import fit_machine, principal_axes
from converter.symbols.templates import Poses

KEPT_VARIANCE = 0.99
PENALTY = 3.0
FEWEST_SAMPLES = 60  # of each symbol; its examples are varied until there are this many
HANDWRITTEN_EXAMPLES, HANDWRITTEN_SAMPLES = 10, 500
FIRST_SAMPLES = 500  # of each answer
ROUNDS = 2
REFITTED_MARGINS = 1.15  # samples just outside the margin may be inside it after the next fit
SHEET_PIXELS, GAP_PIXELS = 1000, 4
SIZE_WEIGHT = 2.0
CHUNK = 2000


class Checker:
    """One machine for each symbol against all other windows."""

    def __init__(self, examples: Sequence[Example], resolution: float) -> None:
        features, labels = _samples(examples, resolution)
        self._pca = principal_axes(features, KEPT_VARIANCE)
        reduced = self._pca(features)
        self._gamma = 1 / float(reduced.var(axis=0).sum())
        self.names = sorted(set(labels.tolist()) - {BACKGROUND})
        weights, self._biases = np.zeros((len(labels), len(self.names))), np.zeros(len(self.names))
        for index, name in enumerate(self.names):
            weights[:, index], self._biases[index] = self._machine(reduced, labels == name)
        used = weights.any(axis=1)
        self._supports, self._weights = reduced[used], weights[used].astype(np.float32)

    def margins(self, cover: Gray, poses: Poses, sizes: Points) -> Floats:
        """A row for each window and a column for each name. Above 0 is that symbol."""
        margins = np.zeros((len(sizes), len(self._biases)))
        features = _features(sample_windows(cover, poses, sizes), sizes)
        for start in range(0, len(sizes), CHUNK):
            reduced = self._pca(features[start : start + CHUNK])
            margins[start : start + CHUNK] = self._kernel(reduced, self._supports) @ self._weights
        return margins + self._biases

    def _machine(self, samples: Floats32, answers: Mask) -> tuple[Floats, float]:
        """Each sample's weight, and the bias. Most samples are far from the margin, so it is
        fitted to a few, and again with those of the rest that then lie inside it.
        """
        weights, signs = np.zeros(len(answers)), np.where(answers, 1, -1)
        if answers.all():
            return weights, 1.0
        chosen = np.zeros(len(answers), bool)
        for rows in (np.flatnonzero(answers), np.flatnonzero(~answers)):
            chosen[rows[:: len(rows) // FIRST_SAMPLES + 1]] = True
        for round_ in range(ROUNDS):
            rows = np.flatnonzero(chosen)
            kernel = self._kernel(samples[rows], samples[rows])
            fitted, bias = fit_machine(kernel, answers[rows], PENALTY)
            supports, fitted = rows[fitted != 0], fitted[fitted != 0]
            if chosen.all() or round_ == ROUNDS - 1:
                break
            margins = self._kernel(samples, samples[supports]) @ fitted + bias
            chosen = signs * margins < REFITTED_MARGINS
            chosen[supports] = True
        weights[supports] = fitted
        return weights, bias

    def _kernel(self, ones: Floats32, others: Floats32) -> Floats32:
        exponents = ones @ (2 * self._gamma * others.T)
        exponents -= self._gamma * (ones**2).sum(axis=1)[:, None]
        exponents -= self._gamma * (others**2).sum(axis=1)
        return np.asarray(np.exp(exponents, out=exponents))


def _features(windows: Floats32, sizes: Points) -> Floats32:
    shape = SIZE_WEIGHT * np.log(np.column_stack([sizes.real, sizes.imag]))
    return np.hstack([describe(windows), shape]).astype(np.float32)


def _samples(examples: Sequence[Example], resolution: float) -> tuple[Floats32, NDArray[np.str_]]:
    """Features and names: each example, copies a little out of true, and windows that miss it."""
    random, counts = np.random.default_rng(0), Counter(each.name for each in examples)
    names = np.array([each.name for each in examples])
    copies = np.array([FEWEST_SAMPLES // counts[name] + 2 if name else 1 for name in names])
    misses = copies // 2 * (copies > 4)
    # Many examples of one symbol mean that it is written by hand, and so varies more.
    by_hand = np.array([bool(name) and counts[name] >= HANDWRITTEN_EXAMPLES for name in names])
    wanted = np.array([HANDWRITTEN_SAMPLES // counts[name] for name in names])
    copies = np.where(by_hand, np.maximum(copies, wanted), copies)
    totals = copies + misses
    whose = np.repeat(np.arange(len(examples)), totals)
    nth = np.arange(len(whose)) - (np.cumsum(totals) - totals)[whose]
    is_miss = nth >= copies[whose]

    def noise(spread: float) -> Points:
        return np.asarray(spread * (nth > 0) * (random.normal(size=(len(nth), 2)) @ [1, 1j]))

    def times(sizes: Points, shares: Points) -> Points:
        return np.asarray(sizes.real * shares.real + 1j * sizes.imag * shares.imag)

    sheet, centres, sizes = _pasted(examples, resolution)
    far = random.uniform(0.3, 0.6, len(nth)) * np.exp(2j * np.pi * random.random(len(nth)))
    centres = centres[whose] + times(sizes[whose], np.where(is_miss, far, noise(0.045)))
    sizes = times(sizes[whose], 1 + 1j + noise(0.06))
    poses = Poses(whose, centres, np.exp(noise(0.035)), np.zeros(len(nth), bool))
    pens = np.exp(noise(0.2).real)[:, None]  # heavier or lighter
    windows = (sample_windows(sheet, poses, sizes) * pens).clip(0, 1).astype(np.float32)
    return _features(windows, sizes), np.where(is_miss, BACKGROUND, names[whose])


def _pasted(examples: Sequence[Example], resolution: float) -> tuple[Gray, Points, Points]:
    """All examples on one sheet, which is far quicker to sample; and their centres and sizes."""
    scales = np.array([resolution / each.resolution for each in examples])
    pictures = [resized(each.cover, s) for each, s in zip(examples, scales.tolist(), strict=True)]
    width = max(SHEET_PIXELS, *(picture.shape[1] for picture in pictures))
    corners, left, top, bottom = np.zeros(len(examples), complex), 0, 0, 0
    for index in sorted(range(len(pictures)), key=lambda index: len(pictures[index])):
        rows, columns = pictures[index].shape
        if left + columns > width:
            left, top = 0, bottom
        corners[index] = complex(left, top)
        left, bottom = left + columns + GAP_PIXELS, top + rows + GAP_PIXELS
    sheet = np.zeros((bottom, width), np.uint8)
    for corner, picture in zip(corners.tolist(), pictures, strict=True):
        sheet[int(corner.imag) :, int(corner.real) :][: len(picture), : picture.shape[1]] = picture
    centres = (np.array([centre_of(each.box) for each in examples]) + 0.5 + 0.5j) * scales
    sizes = np.array([size_of(each.box) for each in examples]) * scales
    return sheet, corners + centres - 0.5 - 0.5j, sizes
