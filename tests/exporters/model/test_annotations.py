"""An annotation holds for as long as its members do, whatever a program does to them."""

from dataclasses import replace

import pytest

import exporters
from exporters.errors import UsageError
from exporters.model.placement import placed, rescaled
from exporters.model.shapes import Text
from tests.support.annotated import annotated_plate

PLATE = annotated_plate()
LINE = PLATE.annotated[0][1][0]
OTHERS = tuple(entity for entity in PLATE.entities if entity is not LINE)


def holding(drawing):
    return [annotation.id for annotation, _ in drawing.annotated]


def test_annotations_outlast_a_new_scale_and_a_file(tmp_path):
    exporters.write(rescaled(PLATE, 7.3), tmp_path / "plate.json")
    drawing = exporters.read(tmp_path / "plate.json")
    assert holding(drawing) == [1, 2, 3, 4, 5, 6, 7]
    assert drawing.annotations[0].measurement == pytest.approx(730)
    assert drawing.annotations[4].measurement == pytest.approx(1.5708, abs=1e-4)
    assert drawing.annotations[6].families[0].spacing == pytest.approx(4 * 7.3)


@pytest.mark.parametrize(
    "instead",
    [
        (),
        (LINE, LINE),
        (replace(LINE, shape=placed(LINE.shape, 1, 5)),),
        (replace(LINE, layer="X"),),
    ],
    ids=["dropped", "copied", "moved", "relayered"],
)
def test_an_annotation_lapses_when_a_member_changes(tmp_path, instead):
    changed = replace(PLATE, entities=OTHERS + instead)
    exporters.write(changed, tmp_path / "plate.json")
    assert holding(exporters.read(tmp_path / "plate.json")) == [2, 3, 4, 5, 6, 7]
    assert holding(rescaled(changed, 2)) == [2, 3, 4, 5, 6, 7]


def test_entities_may_be_reordered_and_figures_corrected():
    entities = [
        replace(each, shape=replace(each.shape, text="7")) if isinstance(each.shape, Text) else each
        for each in reversed(PLATE.entities)
    ]
    assert holding(replace(PLATE, entities=tuple(entities))) == holding(PLATE)


def test_a_dimension_of_no_length_is_refused(tmp_path):
    point = replace(PLATE.annotations[0], tips=((1, 1), (1, 1)))
    with pytest.raises(UsageError, match=r"annotations\[0\]: a dimension needs two different tips"):
        exporters.write(replace(PLATE, annotations=(point,)), tmp_path / "plate.dxf")
