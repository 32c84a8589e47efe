"""Castro's check of a window: its features, reduced by PCA and judged by an SVM."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from converter.arrays import Floats, Floats32, Gray, Mask, Points
from converter.symbols.boxes import centre_of, size_of
from converter.symbols.critical import resized
from converter.symbols.features import describe, sample_windows
from converter.symbols.library import BACKGROUND, Example
from converter.symbols.templates import Poses

KEPT_VARIANCE = 0.99
PENALTY = 10.0
FEWEST_SAMPLES = 60  # of each symbol; its examples are varied until there are this many
SIZE_WEIGHT = 2.0
CHUNK = 2000


class Checker:
    """One machine for each symbol against all other windows, and one for any symbol at all."""

    def __init__(self, examples: Sequence[Example], resolution: float) -> None:
        from sklearn.decomposition import PCA
        from sklearn.svm import SVC

        random, counts = np.random.default_rng(0), Counter(each.name for each in examples)
        rows, truth = [], []
        for example in examples:
            is_symbol = example.name != BACKGROUND
            copies = -(-FEWEST_SAMPLES // counts[example.name]) + 1 if is_symbol else 1
            misses = copies // 2 if copies > 4 else 0
            rows.append(_varied(example, resolution, copies, misses, random))
            truth += [example.name] * copies + [BACKGROUND] * misses
        features, labels = np.concatenate(rows), np.array(truth)
        self._pca = PCA(KEPT_VARIANCE, svd_solver="covariance_eigh").fit(features)
        reduced = self._pca.transform(features)
        self._gamma = 1 / float(reduced.var(axis=0).sum())
        self.names = sorted(set(truth) - {BACKGROUND})
        questions = [*(labels == name for name in self.names), labels != BACKGROUND]
        weights, self._biases = np.zeros((len(labels), len(questions))), np.zeros(len(questions))
        # All machines share one kernel, so it is worked out once.
        kernel = self._kernel(reduced, reduced).astype(np.float64)
        for index, answers in enumerate(questions):
            if answers.all():
                self._biases[index] = 1
                continue
            machine = SVC(C=PENALTY, kernel="precomputed").fit(kernel, answers)
            weights[machine.support_, index] = machine.dual_coef_[0]
            self._biases[index] = machine.intercept_[0]
        used = weights.any(axis=1)
        self._supports, self._weights = reduced[used], weights[used].astype(np.float32)

    def margins(self, cover: Gray, poses: Poses, sizes: Points) -> Floats:
        """A row for each window and a column for each name. Above 0 is that symbol."""
        return self._margins(cover, poses, sizes)[:, :-1]

    def is_symbol(self, cover: Gray, poses: Poses, sizes: Points) -> Mask:
        return self._margins(cover, poses, sizes)[:, -1] > 0

    def _margins(self, cover: Gray, poses: Poses, sizes: Points) -> Floats:
        margins = np.zeros((len(sizes), len(self._biases)))
        features = _features(sample_windows(cover, poses, sizes), sizes)
        for start in range(0, len(sizes), CHUNK):
            reduced = self._pca.transform(features[start : start + CHUNK])
            margins[start : start + CHUNK] = self._kernel(reduced, self._supports) @ self._weights
        return margins + self._biases

    def _kernel(self, ones: Floats32, others: Floats32) -> Floats32:
        exponents = ones @ (2 * self._gamma * others.T)
        exponents -= self._gamma * (ones**2).sum(axis=1)[:, None]
        exponents -= self._gamma * (others**2).sum(axis=1)
        return np.asarray(np.exp(exponents, out=exponents))


def _features(windows: Floats32, sizes: Points) -> Floats32:
    shape = SIZE_WEIGHT * np.log(np.column_stack([sizes.real, sizes.imag]))
    return np.hstack([describe(windows), shape]).astype(np.float32)


def _varied(
    example: Example, resolution: float, copies: int, misses: int, random: np.random.Generator
) -> Floats32:
    """The example itself, then copies a little out of true, then windows that miss it."""
    scale, count = resolution / example.resolution, copies + misses
    size = size_of(example.box) * scale

    def noise(spread: float) -> Points:
        values = spread * (random.normal(size=count) + 1j * random.normal(size=count))
        return np.asarray(values * (np.arange(count) > 0))

    offsets, stretch = noise(0.035), np.exp(noise(0.05).real) + 1j * np.exp(noise(0.05).real)
    offsets[copies:] = random.uniform(0.3, 0.6, misses) * np.exp(2j * np.pi * random.random(misses))
    centres = (centre_of(example.box) + 0.5 + 0.5j) * scale - 0.5 - 0.5j
    centres += offsets.real * size.real + 1j * offsets.imag * size.imag
    poses = Poses(np.zeros(count, int), centres, np.exp(noise(0.035)), np.zeros(count, bool))
    sizes = size.real * stretch.real + 1j * size.imag * stretch.imag
    windows = sample_windows(resized(example.cover, scale), poses, sizes)
    # A heavier or a lighter pen.
    windows = (windows * np.exp(noise(0.25).real)[:, None]).clip(0, 1).astype(np.float32)
    return _features(windows, sizes)
