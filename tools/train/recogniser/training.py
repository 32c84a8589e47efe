"""Each step makes its own rows from the seed and its number, so a resumed run is the same run."""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import fmean

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from converter.text.technical import HEIGHT, STRIDE, darkness
from tools.synth.lettering.alphabet import spelt
from tools.train.muon import Muon
from tools.train.precision import quickest_precision
from tools.train.recogniser.courses import Course
from tools.train.recogniser.inheritance import inherit
from tools.train.recogniser.network import REACH_STEPS, Network

STRIP_STEPS = 768  # a batch is one strip of rows, side by side, so that nothing is padded
PEAK_RATE = 0.004
WARM_UP_STEPS = 100
COOLING_SHARE = 0.6  # of all steps, over which the rate falls to nothing
SAVE_EVERY_STEPS = 400


class Training:
    def __init__(self, course: Course, checkpoint: Path, seed: int) -> None:
        torch.manual_seed(seed)
        self.checkpoint, self.seed, self.step = checkpoint, seed, 0
        self.course = course
        self.classes = {character: index for index, character in enumerate(course.characters, 1)}
        self.network = Network(course.characters).to(memory_format=torch.channels_last)
        if course.start:
            inherit(self.network, course.characters, course.start, _strip(course, Random(seed))[0])
        hidden: list[Tensor] = []
        others: list[Tensor] = []
        for name, weight in self.network.named_parameters():
            is_edge = name.startswith(("pixels.0", "parts")) or "along" in name
            (others if is_edge or weight.ndim < 2 else hidden).append(weight)
        self.optimisers = [
            Muon(hidden, weight_decay=0.05),
            torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.0, fused=True),
        ]
        if checkpoint.exists():
            state = torch.load(checkpoint)
            self.step = state["step"]
            self.network.load_state_dict(state["network"])
            for optimiser, stored in zip(self.optimisers, state["optimisers"], strict=True):
                optimiser.load_state_dict(stored)

    def run(self, steps: int) -> Iterator[float]:
        """Yields the mean loss a character at each checkpoint."""
        losses = []
        while self.step < steps:
            warming = (self.step + 1) / WARM_UP_STEPS
            cooling = (1 - self.step / steps) / COOLING_SHARE
            losses.append(self._learn(PEAK_RATE * min(warming, 1, cooling)))
            self.step += 1
            if self.step % SAVE_EVERY_STEPS == 0 or self.step == steps:
                self._save()
                yield fmean(losses)
                losses.clear()

    def export(self, model: Path) -> None:
        """The characters go in the model, one a line, as in PP-OCR's."""
        torch.onnx.export(
            nn.Sequential(self.network, nn.Softmax(dim=1)).eval(),
            (torch.zeros(1, 1, HEIGHT, 8 * STRIDE),),
            model,
            input_names=["darkness"],
            output_names=["probabilities"],
            dynamic_axes={"darkness": {0: "rows", 3: "width"}, "probabilities": {0: "steps"}},
            dynamo=False,
        )
        exported = onnx.load(model)
        _halve(exported.graph)
        listed = "\n".join(map(spelt, self.course.characters[:-1]))
        onnx.helper.set_model_props(exported, {"character": listed})
        onnx.save(exported, model)

    def _learn(self, rate: float) -> float:
        strip, in_row, starts, spans, texts = _strip(
            self.course, Random(f"{self.seed} {self.step}")
        )
        with quickest_precision():
            scores = self.network(strip, in_row).float().log_softmax(1)
        places = torch.arange(max(spans))[:, None] + torch.tensor(starts)
        lengths = [len(text) for text in texts]
        loss = nn.functional.ctc_loss(
            nn.functional.embedding(places.clamp(max=STRIP_STEPS - 1), scores),
            torch.tensor([self.classes[character] for character in "".join(texts)]),
            spans,
            lengths,
            reduction="sum",
            zero_infinity=True,
        ) / sum(lengths)
        self.network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self.network.parameters(), 2.0, foreach=True)
        for optimiser in self.optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        return float(loss.item())

    def _save(self) -> None:
        state = {
            "step": self.step,
            "network": self.network.state_dict(),
            "optimisers": [optimiser.state_dict() for optimiser in self.optimisers],
        }
        torch.save(state, self.checkpoint.with_suffix(".part"))
        self.checkpoint.with_suffix(".part").replace(self.checkpoint)


def _halve(graph: onnx.GraphProto) -> None:
    """Store the weights in half precision. onnxruntime widens them once, as it loads them."""
    for weights in graph.initializer:
        if weights.data_type == onnx.TensorProto.FLOAT:
            name, half = weights.name, onnx.numpy_helper.to_array(weights).astype(np.float16)
            weights.CopyFrom(onnx.numpy_helper.from_array(half, f"{name} stored"))
            cast = onnx.helper.make_node("Cast", [weights.name], [name], to=onnx.TensorProto.FLOAT)
            graph.node.insert(0, cast)


def _strip(
    course: Course, random: Random
) -> tuple[Tensor, Tensor, list[int], list[int], list[str]]:
    """The strip, its steps that are in a row, and each row's first step, steps and text."""
    strip = np.zeros((1, 1, HEIGHT, STRIP_STEPS * STRIDE), np.float32)
    in_row = torch.zeros(STRIP_STEPS)
    starts, spans, texts, start = [], [], [], 0
    while True:
        row = course.make_row(random)
        end = start + row.gray.shape[1] // STRIDE
        if end + REACH_STEPS > STRIP_STEPS:
            break
        strip[..., start * STRIDE : end * STRIDE] = darkness(row.gray)
        in_row[start:end] = 1
        starts.append(start)
        spans.append(end - start)
        texts.append(row.text)
        start = end + REACH_STEPS
    return torch.from_numpy(strip), in_row, starts, spans, texts
