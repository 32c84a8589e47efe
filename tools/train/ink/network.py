"""A U-Net that does most of its work on a reduced image, where work is cheap."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from converter.drawing.ink.channels import Coarse, Fine, Pose

WIDTHS = (16, 32, 64, 80, 96)  # at a half, a quarter ... of the image's size
DEPTHS = (1, 1, 2, 2, 2)
HEAD_WIDTH = 24


def _normalised(convolution: nn.Conv2d) -> nn.Module:
    return nn.Sequential(
        convolution, nn.BatchNorm2d(convolution.out_channels, momentum=0.03), nn.ReLU(inplace=True)
    )


def _square(inputs: int, outputs: int) -> nn.Module:
    return _normalised(nn.Conv2d(inputs, outputs, 3, padding=1, bias=False))


class InkNetwork(nn.Module):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        finer, coarser = WIDTHS[:-1], WIDTHS[1:]
        stem = nn.Conv2d(4, WIDTHS[0], 3, padding=1, bias=False)
        halvings = (nn.Conv2d(a, b, 2, 2, bias=False) for a, b in zip(finer, coarser, strict=True))
        self.downs = nn.ModuleList(map(_normalised, (stem, *halvings)))
        self.encoders = nn.ModuleList(
            nn.Sequential(*(_square(width, width) for _ in range(depth)))
            for width, depth in zip(WIDTHS, DEPTHS, strict=True)
        )
        self.ups = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in zip(finer, coarser, strict=True))
        self.decoders = nn.ModuleList(map(_square, finer, (HEAD_WIDTH, *finer[1:])))
        self.fine = nn.Conv2d(HEAD_WIDTH, 4 * len(Fine), 1)
        self.coarse = nn.Conv2d(HEAD_WIDTH, len(Coarse), 1)
        self.pose = nn.Conv2d(WIDTHS[1], len(Pose), 1)
        # What a thing is can then go round the narrow last stage, which says where it is.
        self.context = nn.Conv2d(WIDTHS[1], len(Fine) + len(Coarse), 1)
        for head in (self.fine, self.coarse):
            nn.init.constant_(head.bias, -3)

    def forward(self, darkness: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        features = functional.pixel_unshuffle(darkness, 2)
        features, skips = features.contiguous(memory_format=torch.channels_last), []
        for level, (down, encoder) in enumerate(zip(self.downs, self.encoders, strict=True)):
            features = down(features)
            features = features + encoder(features) if level else encoder(features)
            skips.append(features)
        for level in reversed(range(len(self.ups))):
            if level == 0:
                pose, context = self.pose(features), self.context(features)
            above = functional.interpolate(self.ups[level](features), scale_factor=2)
            features = self.decoders[level](skips[level] + above)
        context = functional.interpolate(context.float(), scale_factor=2, mode="bilinear")
        fine = functional.pixel_shuffle(self.fine(features), 2)
        fine = fine + functional.interpolate(context[:, : len(Fine)], scale_factor=2)
        return fine, self.coarse(features) + context[:, len(Fine) :], pose
