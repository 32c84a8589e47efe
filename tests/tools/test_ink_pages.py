import click
import numpy as np
import pytest

pytest.importorskip("cv2")
pytest.importorskip("fontTools")
pytest.importorskip("shapely")

from tools.synth.drawings.canvas import Layer
from tools.synth.drawings.page import generate_page


def page_of(seed):
    try:
        return generate_page(seed, 320)
    except click.ClickException as missing_font:
        pytest.skip(missing_font.message)


def test_a_seed_makes_one_page():
    assert np.array_equal(page_of(3).darkness, page_of(3).darkness)
    assert not np.array_equal(page_of(3).darkness, page_of(4).darkness)


@pytest.mark.parametrize("seed", range(4))
def test_all_lettering_lies_in_a_row(seed):
    page = page_of(seed)
    pixels = np.argwhere(page.masks[Layer.LETTERING]) @ [1j, 1]
    covered = np.zeros(len(pixels), bool)
    for row in page.rows:
        places = (pixels - (row.start + row.end) / 2) / row.heading
        along = np.abs(places.real) < abs(row.end - row.start) / 2 + 0.3 * row.height + 3
        covered |= along & (np.abs(places.imag) < 1.3 * row.height + 3)
    assert covered.sum() >= 0.99 * len(pixels)


def test_training_goes_on_from_its_checkpoint_and_exports_every_channel(tmp_path, monkeypatch):
    pytest.importorskip("torch")
    from click.testing import CliRunner

    from converter.drawing.ink.channels import Coarse, Fine, Pose
    from converter.runtime.networks import open_network
    from tools.train.ink import samples
    from tools.train.ink.__main__ import main

    page_of(0)
    monkeypatch.setattr(samples, "POOL_PAGES", 2)
    monkeypatch.setattr(samples, "CROPS_PER_STEP", 2)
    said = [CliRunner().invoke(main, [str(tmp_path), "--steps", "2"]).output for _ in range(2)]
    assert "step 2" in said[0]
    assert not said[1]
    outputs = open_network(tmp_path / "ink.onnx").run(
        None, {"darkness": np.zeros((1, 1, 64, 96), "f")}
    )
    assert [each.shape[1:] for each in outputs] == [
        (len(Fine), 64, 96),
        (len(Coarse), 32, 48),
        (len(Pose), 16, 24),
    ]
