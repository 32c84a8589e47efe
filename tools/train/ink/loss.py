"""What a wrong answer costs."""

from collections.abc import Iterable

import torch
from torch import Tensor
from torch.nn import functional

from converter.drawing.ink.channels import Coarse, Fine, Pose
from tools.train.ink.samples import Batch

FINE_WEIGHTS = {Fine.LINE: 1.0, Fine.LETTERING: 1.0, Fine.CENTRE_LINE: 0.6}
COARSE_WEIGHTS = {
    Coarse.ARROWHEAD: 2.5,
    Coarse.SOLID: 1.3,
    Coarse.RULING: 0.7,
    Coarse.TINT: 0.3,
    Coarse.HATCH: 0.5,
    Coarse.ROW: 3.5,
    Coarse.DASHED: 1.6,
}
POSE_WEIGHTS = {
    Pose.LOG_HEIGHT: 1.0,
    Pose.AXIS_COS: 0.35,
    Pose.AXIS_SIN: 0.6,
    Pose.HEADING_COS: 0.3,
    Pose.HEADING_SIN: 0.3,
}
# Nobody asks the class of paper, but a centre line matters as much where its ink has gone.
PAPER_WEIGHTS = {Fine.LINE: 0.12, Fine.LETTERING: 0.12, Fine.CENTRE_LINE: 1.0}
INK_WEIGHTS = {Fine.LINE: 4.0, Fine.LETTERING: 4.0, Fine.CENTRE_LINE: 1.5}
# Small and rare things are otherwise learnt last.
MISS_WEIGHTS = {Coarse.ARROWHEAD: 3.0, Coarse.SOLID: 2.5, Coarse.DASHED: 2.0, Coarse.ROW: 1.4}
CONTACT_PIXELS, CONTACT_WEIGHT = 8, 2.0


def losses(outputs: tuple[Tensor, Tensor, Tensor], batch: Batch) -> Tensor:
    """One for each channel."""
    fine, coarse, pose = (each.float() for each in outputs)
    cross_entropy = functional.binary_cross_entropy_with_logits
    weight = _each(PAPER_WEIGHTS.values()) + _each(INK_WEIGHTS.values()) * batch.darkness
    # Most words are lost where lettering meets a line.
    near = functional.max_pool2d(batch.fine[:, : Fine.CENTRE_LINE], CONTACT_PIXELS)
    contact = 1 + CONTACT_WEIGHT * near.prod(1, keepdim=True)
    weight = weight * functional.interpolate(contact, scale_factor=CONTACT_PIXELS)
    misses = _each(MISS_WEIGHTS.get(channel, 1.0) for channel in Coarse)
    errors = (
        cross_entropy(fine.contiguous(), batch.fine, weight, reduction="none"),
        cross_entropy(coarse.contiguous(), batch.coarse, reduction="none", pos_weight=misses),
        functional.smooth_l1_loss(pose, batch.pose, reduction="none", beta=0.1) * batch.pose_weight,
    )
    weights = [*FINE_WEIGHTS.values(), *COARSE_WEIGHTS.values(), *POSE_WEIGHTS.values()]
    return torch.cat([error.mean((0, 2, 3)) for error in errors]) * torch.tensor(weights)


def _each(weights: Iterable[float]) -> Tensor:
    return torch.tensor(list(weights))[:, None, None]
