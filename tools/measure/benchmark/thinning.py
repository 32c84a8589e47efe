"""Thinning alone, against scikit-image and, with opencv-contrib-python-headless, OpenCV."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tools.measure.benchmark.measure import Cost


def thinning_costs(scan: Path, runs: int) -> dict[str, Cost]:
    """Timed in this process, so without a figure for memory."""
    import cv2
    from skimage.morphology import skeletonize

    from converter.page.load import load_page
    from converter.strokes.thinning import thin

    ink = load_page(scan).gray < 128
    thin(ink[:9].copy())  # compiles
    thin(ink[:9].copy(), "pavlidis")
    calls: dict[str, Callable[[], object]] = {
        "skimage.morphology.skeletonize": partial(skeletonize, ink),
        "unscan, Perrotti": partial(thin, ink),
        "unscan, Pavlidis": partial(thin, ink, "pavlidis"),
    }
    if contrib := getattr(cv2, "ximgproc", None):
        calls["cv2.ximgproc.thinning"] = partial(contrib.thinning, ink.view("uint8") * 255)
    return {name: min(_cost_of(call) for _ in range(runs)) for name, call in calls.items()}


def _cost_of(call: Callable[[], object]) -> Cost:
    wall, cpu = time.perf_counter(), time.process_time()
    call()
    return Cost(time.perf_counter() - wall, time.process_time() - cpu, 0)
