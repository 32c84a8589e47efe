"""Generated pages together with the evidence that a faultless detector would give for them."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import cv2
import numpy as np

from converter.music.vocabulary import MASKS, STAFF_SPACE
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Candidate, Evidence
from tools.synth.music.engrave import engrave
from tools.synth.music.paint import FINE, Painter, View
from tools.synth.music.style import Style
from tools.train.detector.wear import Wear

MARGIN_SPACES = 5


def perfect_pages(
    score: Path | str, seed: int = 0, worn: bool = False, handwritten: bool = False
) -> Iterator[tuple[Gray, Evidence]]:
    """Each page of a MusicXML file or of MEI text, flat and at the detector's staff space."""
    random = Random(seed)
    for sheet in engrave(score, random, faithful=True):
        size = (sheet.size + 2 * MARGIN_SPACES * (1 + 1j)) * STAFF_SPACE
        shape = (int(size.imag), int(size.real))
        view = View(sheet.size / 2, shape)
        sample = Painter(view, Style(random, handwritten)).paint(sheet)
        if worn:
            image = Wear(seed).scan(sample.image, FINE)
        else:
            image = np.asarray(
                255 - cv2.resize(sample.image, shape[::-1], None, 0, 0, cv2.INTER_AREA), np.uint8
            )
        candidates = tuple(
            Candidate(
                label.kind,
                float(label.x),
                float(label.y),
                label.box,
                1.0,
                {label.kind: 1.0},
                {name: {value: 1.0} for name, value in label.attributes.items()},
            )
            for label in sorted(sample.labels, key=lambda label: label.x)
        )
        blank = np.zeros(shape, np.uint8)
        yield image, Evidence(candidates, {name: sample.masks.get(name, blank) for name in MASKS})
