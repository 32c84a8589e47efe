"""What a wrong answer costs."""

import torch
from torch import Tensor
from torch.nn import functional

from converter.drawing.ink.channels import Coarse, Fine, Pose
from tools.train.ink.samples import Batch

FINE_WEIGHTS = {Fine.LINE: 1.0, Fine.LETTERING: 1.0, Fine.CENTRE_LINE: 1.0}
COARSE_WEIGHTS = {
    Coarse.ARROWHEAD: 3.0,
    Coarse.SOLID: 1.0,
    Coarse.RULING: 0.5,
    Coarse.TINT: 0.4,
    Coarse.HATCH: 0.4,
    Coarse.ROW: 3.0,
}
POSE_WEIGHTS = {
    Pose.LOG_HEIGHT: 1.0,
    Pose.AXIS_COS: 0.25,
    Pose.AXIS_SIN: 0.4,
    Pose.HEADING_COS: 0.12,
    Pose.HEADING_SIN: 0.12,
}
# A dark pixel counts this much more than paper, whose class nobody asks.
INK_WEIGHT = 3.0


def losses(fine: Tensor, coarse: Tensor, pose: Tensor, batch: Batch) -> Tensor:
    """One for each channel."""
    cross_entropy = functional.binary_cross_entropy_with_logits
    weight = 0.5 + INK_WEIGHT * batch.darkness
    errors = (
        cross_entropy(fine.contiguous(), batch.fine, weight, reduction="none"),
        cross_entropy(coarse.contiguous(), batch.coarse, reduction="none"),
        functional.smooth_l1_loss(pose, batch.pose, reduction="none", beta=0.1) * batch.pose_weight,
    )
    weights = [*FINE_WEIGHTS.values(), *COARSE_WEIGHTS.values(), *POSE_WEIGHTS.values()]
    return torch.cat([error.mean((0, 2, 3)) for error in errors]) * torch.tensor(weights)
