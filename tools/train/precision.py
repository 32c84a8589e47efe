"""Train in bfloat16 where the processor has it. Elsewhere it is emulated, and slow."""

import torch


def quickest_precision() -> torch.autocast:
    return torch.autocast("cpu", enabled=torch.cpu._is_avx512_bf16_supported())
