"""Write a checkpoint of the detector as an ONNX model."""

import io
import warnings
from pathlib import Path

import click
import onnx
import torch
from torch import Tensor, nn
from torch.nn import functional

from converter.symbols.detector import VOCABULARY_KEY
from converter.symbols.vocabulary import Vocabulary
from tools.train.detector.network import BOX_UNIT, GEOMETRY, STRIDE, WEAKEST_PEAK_LOGIT, Network


class _WholeDetector(nn.Module):  # type: ignore[misc]
    """From grey pixels to read peaks, in pixels, so that running it needs no constant of ours."""

    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network = network

    def forward(self, gray: Tensor) -> tuple[Tensor, ...]:
        maps, features = self.network(gray[None, None].float())
        heat, masks = maps[:, : self.network.families], maps[0, self.network.families :]
        is_peak = heat >= functional.max_pool2d(heat, 3, 1, 1).clamp(min=WEAKEST_PEAK_LOGIT)
        peaks = is_peak.nonzero()
        image, family, row, column = peaks.unbind(1)
        readings = self.network.read(features, peaks)
        anchors = (torch.stack((column, row), 1) + readings[:, :2] + 0.5) * STRIDE - 0.5
        growth = readings[:, 2:GEOMETRY].exp()
        reach = BOX_UNIT * (growth - 1 / growth).relu() / 2  # sinh, which PyTorch does not export
        boxes = torch.cat((anchors - reach[:, :2], anchors + reach[:, 2:]), 1)
        strengths = heat[image, family, row, column].sigmoid()
        shades = (255.4 * masks.sigmoid()).to(torch.uint8)
        return family, strengths, anchors, boxes, readings[:, GEOMETRY:], shades


def export(checkpoint: Path, target: Path) -> None:
    state = torch.load(checkpoint)
    network = Network(Vocabulary.from_json(state["vocabulary"]))
    network.load_state_dict(state["average"])
    per_peak = ["families", "strengths", "anchors", "boxes", "logits"]
    graph = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # about the tracing exporter's age
        torch.onnx.export(
            _WholeDetector(network).eval(),
            (torch.randint(0, 256, (64, 96), dtype=torch.uint8),),
            graph,
            input_names=["gray"],
            output_names=[*per_peak, "masks"],
            dynamic_axes={
                "gray": {0: "rows", 1: "columns"},
                "masks": {1: "mask rows", 2: "mask columns"},
                **{name: {0: "peaks"} for name in per_peak},
            },
            opset_version=17,
            dynamo=False,
        )
    model = onnx.load_from_string(graph.getvalue())
    facts = {VOCABULARY_KEY: state["vocabulary"], "steps": str(state["steps"])}
    onnx.helper.set_model_props(model, facts)
    target.with_suffix(".part").write_bytes(model.SerializeToString())
    target.with_suffix(".part").replace(target)


@click.command(help=__doc__)
@click.argument("checkpoint", type=Path)
@click.argument("model", type=Path)
def main(checkpoint: Path, model: Path) -> None:
    export(checkpoint, model)


if __name__ == "__main__":
    main()
