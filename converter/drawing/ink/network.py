"""Run the ink network over a view, tile by tile, and keep its verdicts in little memory."""

from dataclasses import dataclass
from enum import IntFlag
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from converter.drawing.ink.channels import STRIDE, Coarse, Fine, Pose
from converter.drawing.ink.view import View
from converter.runtime.arrays import Floats32, Gray
from converter.runtime.networks import open_network
from converter.runtime.parallel import each_at_once

MODEL = Path(__file__).with_name("ink.onnx")
TILE_PIXELS, CONTEXT_PIXELS = 24 * STRIDE, 2 * STRIDE
BLANK_DARKNESS = 0.08
LEAST_BARE_SHARE = 0.2  # of a patch, for its ground to count in full
# Losing a stroke is worse than tracing a speck, so the best class takes a pixel at these odds.
LEAST_INK_LOGIT = -1.5


class Kind(IntFlag):
    LINE = 1
    LETTERING = 2
    ARROWHEAD = 4
    SOLID = 8
    RULING = 16
    TINT = 32
    HATCH = 64
    DASHED = 128


DRAWN = Kind.LINE | Kind.LETTERING | Kind.ARROWHEAD | Kind.SOLID


@dataclass(frozen=True)
class Verdicts:
    """In the view's pixels. Probabilities run to 255."""

    kinds: Gray  # the sum of each pixel's kinds, were it ink
    centre_lines: Gray
    row_bands: Gray  # at half the size
    ground: Gray  # at a quarter: the darkness of what lies between the strokes
    poses: NDArray[np.float16]  # at a quarter, for each channel of Pose


def run_network(view: View) -> Verdicts:
    height, width = (side + -side % STRIDE for side in view.shape)
    verdicts = Verdicts(
        np.zeros((height, width), np.uint8),
        np.zeros((height, width), np.uint8),
        np.zeros((height // 2, width // 2), np.uint8),
        np.zeros((height // 4, width // 4), np.uint8),
        np.zeros((len(Pose), height // 4, width // 4), np.float16),
    )
    session, tiles = _session(), list(product(_spans(height), _spans(width)))
    each_at_once(lambda tile: _judge_tile(session, view, tile, verdicts), tiles)
    return verdicts


@cache
def _session() -> Any:
    return open_network(MODEL, pools_memory=False)


def _spans(length: int) -> list[slice]:
    count = -(-length // TILE_PIXELS)
    edges = [STRIDE * (length // STRIDE * n // count) for n in range(count + 1)]
    return list(map(slice, edges, edges[1:]))


def _judge_tile(session: Any, view: View, tile: tuple[slice, ...], verdicts: Verdicts) -> None:
    window = [
        slice(max(span.start - CONTEXT_PIXELS, 0), min(span.stop + CONTEXT_PIXELS, side))
        for span, side in zip(tile, view.shape, strict=True)
    ]
    darkness = view.darkness(*window)
    if darkness.max() < BLANK_DARKNESS:
        return
    darkness = np.pad(darkness, [(0, -side % STRIDE) for side in darkness.shape])
    fine, coarse, pose = (each[0] for each in session.run(None, {"darkness": darkness[None, None]}))

    def keep(whole: NDArray[Any], part: NDArray[Any], step: int) -> None:
        rows, columns = (slice(span.start // step, span.stop // step) for span in tile)
        top, left = (
            (span.start - out.start) // step for span, out in zip(tile, window, strict=True)
        )
        kept = whole[..., rows, columns]
        kept[:] = part[..., top : top + kept.shape[-2], left : left + kept.shape[-1]]

    kinds = _kinds(fine, coarse)
    keep(verdicts.kinds, kinds, 1)
    keep(verdicts.ground, _ground(darkness, kinds), 4)
    keep(verdicts.centre_lines, _probability(fine[Fine.CENTRE_LINE]), 1)
    keep(verdicts.row_bands, _probability(coarse[Coarse.ROW]), 2)
    keep(verdicts.poses, pose, 4)


def _kinds(fine: Floats32, coarse: Floats32) -> Gray:
    rivals = {Kind.LINE: fine[Fine.LINE], Kind.LETTERING: fine[Fine.LETTERING]}
    for kind, channel in (
        (Kind.ARROWHEAD, Coarse.ARROWHEAD),
        (Kind.SOLID, Coarse.SOLID),
        (Kind.RULING, Coarse.RULING),
    ):
        if coarse[channel].max() > LEAST_INK_LOGIT:
            rivals[kind] = _doubled(coarse[channel])
    bar = np.maximum.reduce(list(rivals.values())).clip(LEAST_INK_LOGIT, 0)
    kinds = np.zeros(bar.shape, np.uint8)
    for kind, logits in rivals.items():
        kinds += (logits >= bar) * np.uint8(kind)
    for kind, channel in (
        (Kind.TINT, Coarse.TINT),
        (Kind.HATCH, Coarse.HATCH),
        (Kind.DASHED, Coarse.DASHED),
    ):
        if coarse[channel].max() > 0:
            kinds += (_doubled(coarse[channel]) > 0) * np.uint8(kind)
    return kinds


def _ground(darkness: Floats32, kinds: Gray) -> Gray:
    bare = (kinds & np.uint8(DRAWN) == 0).astype(np.float32)
    dark, seen = (
        ndimage.uniform_filter(np.asarray(Image.fromarray(each).reduce(4)), 3)
        for each in (darkness * bare, bare)
    )
    return np.asarray(255 * dark / np.maximum(seen, LEAST_BARE_SHARE)).astype(np.uint8)


def _doubled(logits: Floats32) -> Floats32:
    size = 2 * logits.shape[1], 2 * logits.shape[0]
    return np.asarray(Image.fromarray(logits).resize(size, Image.Resampling.BILINEAR))


def _probability(logits: Floats32) -> Gray:
    return np.asarray(127.9 * (1 + np.tanh(logits / 2)), np.uint8)
