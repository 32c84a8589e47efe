"""Convolutions over a row's pixels, then along its steps, for CTC."""

import unicodedata
from collections.abc import Sequence

import torch
from torch import Tensor, nn

from converter.text.technical import HEIGHT
from tools.synth.lettering.alphabet import FRACTIONS

CHANNELS = 160
BLOCKS = 4
REACH_STEPS = 2  # of one block, to each side


def _convolution(before: int, after: int, size: int, stride: tuple[int, int]) -> nn.Module:
    layer = nn.Conv2d(before, after, size, stride, padding=1, bias=False)
    return nn.Sequential(layer, nn.BatchNorm2d(after), nn.ReLU(inplace=True))


class Block(nn.Module):  # type: ignore[misc]
    """Mix each channel along the row, then the channels at each step."""

    def __init__(self) -> None:
        super().__init__()
        size, padding = (1, 2 * REACH_STEPS + 1), (0, REACH_STEPS)
        self.along = nn.Conv2d(CHANNELS, CHANNELS, size, padding=padding, groups=CHANNELS)
        self.across = nn.Sequential(
            nn.LayerNorm(CHANNELS),
            nn.Linear(CHANNELS, 2 * CHANNELS),
            nn.ReLU(inplace=True),
            nn.Linear(2 * CHANNELS, CHANNELS),
        )

    def forward(self, steps: Tensor) -> Tensor:
        mixed = self.along(steps.permute(0, 3, 1, 2)).permute(0, 2, 3, 1)
        return steps + self.across(mixed + steps)


class Network(nn.Module):  # type: ignore[misc]
    def __init__(self, characters: Sequence[str]) -> None:
        super().__init__()
        self.pixels = nn.Sequential(
            _convolution(1, 16, 4, (2, 2)),
            _convolution(16, 48, 3, (2, 2)),
            _convolution(48, 48, 3, (1, 1)),
            _convolution(48, 64, 3, (2, 1)),
            _convolution(64, 64, 3, (1, 1)),
        )
        self.columns = nn.Linear(64 * HEIGHT // 8, CHANNELS)
        self.blocks = nn.ModuleList(Block() for _ in range(BLOCKS))
        self.norm = nn.LayerNorm(CHANNELS)
        self.part_names, makeup = _makeup(characters)
        self.register_buffer("makeup", makeup, persistent=False)
        self.parts = nn.Parameter(0.02 * torch.randn(self.makeup.shape[1], CHANNELS))
        self.bias = nn.Parameter(torch.zeros(len(self.makeup)))

    def forward(self, darkness: Tensor, in_row: Tensor | None = None) -> Tensor:
        """Scores as (steps, blank and characters). `in_row` is 0 between a strip's rows."""
        seen = self.pixels(darkness.contiguous(memory_format=torch.channels_last))
        steps = self.columns(seen.permute(0, 3, 2, 1).flatten(2))[:, None]
        for block in self.blocks:
            steps = block(steps if in_row is None else steps * in_row[:, None])
        steps = self.norm(steps.reshape(-1, CHANNELS))  # one row after another
        return nn.functional.linear(steps, self.makeup @ self.parts, self.bias)


def _makeup(characters: Sequence[str]) -> tuple[list[str], Tensor]:
    """Which parts each character has, so that rare é learns from e and á, and 5/32 from 5/8."""
    owned: list[set[str]] = [{"blank"}]
    for character in characters:
        if character in FRACTIONS:
            above, below = FRACTIONS[character]
            parts = {"fraction", f"{above // 10}_/", f"{above % 10}/", f"/{below}"}
        else:
            parts = set(unicodedata.normalize("NFD", character))
        owned.append({f"only {character}", *parts})
    names = sorted(set().union(*owned))
    return names, torch.tensor([[float(name in parts) for name in names] for parts in owned])
