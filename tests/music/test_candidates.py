"""The shipped detector, on a page whose every symbol is known."""

import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import resvg_py
import verovio
from PIL import Image

from converter.music.candidates import MODEL, find_symbols
from converter.music.vocabulary import ACCIDENTALS, CLEFS, HEADS, RESTS, STAFF_SPACE, VOCABULARY
from converter.symbols.detector import Detector

TUNE = """X:1
M:3/4
L:1/8
K:D
D2 F2 A2 | B3 c d2 | e/f/g/a/ ^g2 z2 | =c4 _B z | A6 |]
"""
STEPS = [-5, -3, -1, 0, 1, 2, 3, 4, 5, 6, 5, 1, 0, -1]
VEROVIO_SPACE = 18


@pytest.fixture(scope="module")
def page():
    """Drawn by resvg, which has no part in painting the training pages."""
    toolkit = verovio.toolkit()
    toolkit.setOptions(
        {"adjustPageHeight": True, "pageWidth": 1700, "header": "none", "footer": "none"}
    )
    toolkit.loadData(TUNE)
    png = resvg_py.svg_to_bytes(svg_string=toolkit.renderToSVG(1), background="white", zoom=2)
    image = Image.open(io.BytesIO(bytes(png))).convert("L")
    size = [round(side * STAFF_SPACE / (2 * VEROVIO_SPACE)) for side in image.size]
    return np.asarray(image.resize(size, Image.Resampling.HAMMING))


def sure(evidence, kinds=VOCABULARY.kinds):
    return [candidate for candidate in evidence.of(*kinds) if candidate.weight > 0.5]


def test_the_model_speaks_the_vocabulary_of_the_code():
    assert Detector(MODEL).vocabulary == VOCABULARY
    assert MODEL.stat().st_size < 10_000_000


def test_heads_are_read_with_their_steps_beams_and_dots(page):
    heads = sure(find_symbols(page), HEADS)
    assert [int(head.best("step")) for head in heads] == STEPS
    assert [n for n, head in enumerate(heads) if head.kind == "head_half"] == [11, 13]
    assert [n for n, head in enumerate(heads) if head.best("dots") == "1"] == [3, 13]
    beams = [head.best("beams_" + head.best("stem")) for head in heads]
    assert "".join(beams) == "00001022220010"


def test_signs_are_read_in_order(page):
    signs = sure(find_symbols(page), CLEFS + ACCIDENTALS + RESTS)
    assert " ".join(sign.kind for sign in signs) == (
        "clef_g sharp sharp sharp rest_quarter natural flat rest_8th"
    )


def test_the_staff_mask_has_five_lines_a_space_apart(page):
    mask = find_symbols(page).masks["staff"]
    assert mask.shape == page.shape
    on_line = np.median(mask, axis=1) > 127
    tops = np.flatnonzero(on_line[1:] & ~on_line[:-1])
    assert np.diff(tops) == pytest.approx([STAFF_SPACE] * 4, abs=2)


def test_tiles_neither_lose_nor_double_a_symbol(page):
    detector = Detector(MODEL)
    whole, tiled = sure(detector.detect(page)), sure(detector.detect(page, tile=128))
    assert sorted(c.kind for c in tiled) == sorted(c.kind for c in whole)
    assert [c.x for c in tiled] == pytest.approx([c.x for c in whole], abs=0.5)


def test_results_do_not_depend_on_threads(page, monkeypatch):
    results = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        with ThreadPoolExecutor(3) as pool:
            results += pool.map(Detector(MODEL).detect, [page] * 3)
    assert all(result.candidates == results[0].candidates for result in results)


@pytest.mark.parametrize("shape", [(1, 1), (7, 300), (333, 250)])
def test_blank_paper_has_no_symbols(shape):
    evidence = find_symbols(np.full(shape, 255, np.uint8))
    assert not sure(evidence)
    assert {mask.shape for mask in evidence.masks.values()} == {shape}


@pytest.mark.parametrize(
    "image", [np.zeros((9, 9, 3), np.uint8), np.zeros((9, 9)), np.zeros((0, 9), np.uint8)]
)
def test_other_images_than_grey_are_refused(image):
    with pytest.raises(ValueError, match="8-bit grey"):
        find_symbols(image)
