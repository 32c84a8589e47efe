"""What version 2 adds, and sizes at the limits of the model."""

import math
from dataclasses import astuple, replace

import pytest

from exporters import InputError, UsageError
from exporters.gks import gks_bytes, parse_gks
from exporters.model.checks import check_document
from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Arc, Circle, Ellipse, Fill, Line, Polyline, Text
from exporters.options import WriteOptions
from tests.exporters.sheets import MARKED_UP
from tests.support.annotated import annotated_plate
from tests.support.drawings import EVERYTHING, _leaves


def written(drawing, relative=False):
    return gks_bytes(drawing, WriteOptions(relative=relative)).decode("ascii")


def test_version_2_is_only_for_a_drawing_that_needs_it():
    sheets = EVERYTHING, MARKED_UP, annotated_plate()
    assert [written(sheet).split()[1] for sheet in sheets] == ["1", "2", "2"]


def test_colours_and_hidden_layers_come_back():
    assert parse_gks(written(MARKED_UP), "") == MARKED_UP


@pytest.mark.parametrize("relative", [False, True])
def test_annotations_come_back_with_their_members(relative):
    def kept(drawing):
        return [
            leaf
            for annotation, members in drawing.annotated
            for leaf in _leaves((astuple(replace(annotation, checksum=0)), *map(astuple, members)))
        ]

    plate = annotated_plate()
    plate = replace(plate, entities=tuple(replace(each, id=0) for each in plate.entities))
    again = parse_gks(written(plate, relative), "")
    assert len(again.annotated) == 7
    assert kept(again) == pytest.approx(kept(plate), abs=1e-3)


@pytest.mark.parametrize(
    ("sound", "edited", "cause"),
    [
        ("GKS 2", "GKS 1", "DIMENSION needs version 2"),
        ('"linear"', '"long"', "'long' is none of linear, aligned"),
        ("DIMENSION 20 10 120 10", "DIMENSION 20 10 20 10", "two different tips"),
        ("HATCH 30 32 0 4", "HATCH 30 32 0 0", "spacing above 0"),
        ("HATCH 30 32 0 4", "", "BOUNDARY belongs once"),
        ("END_BOUNDARY", "END_FILL", "out of place"),
        ("WIDTH 0.5", "COLOUR 0.5 0 0", "whole number from 0 to 255"),
        ('TERMINATOR 3 "arrow"', 'SYMBOL 1 1 "lamp"', "SYMBOL is out of place"),
    ],
)
def test_a_faulty_statement_is_explained(sound, edited, cause):
    with pytest.raises(InputError, match=cause):
        parse_gks(written(annotated_plate()).replace(sound, edited, 1), "a.gks")


FAR = 987654321.1234
EXTREMES = [
    Entity(Circle((1, 1), 1e-7)),
    Entity(Text("a", (1, 1), 1e-9, 0, 1e12)),
    Entity(Ellipse((1, 1), (1e-9, 0), 1e-9, 1e12, 1e-12)),
    Entity(Line((0, 0), (1, 1)), dashes=(5e-10, 5e-10)),
    Entity(Line((-1e12, 0), (1e12, 0))),
    Entity(Arc((1, 1), (1.00001, 1), math.tau - 1e-6)),
    Entity(Fill((Polyline((Line((1, 1), (1, 1)),)),))),
    Entity(Fill((Polyline((Line((FAR, 0.1), (0.3, FAR)), Arc((0.3, FAR), (FAR, 0.1), 1))),))),
]


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("entity", EXTREMES, ids=lambda entity: type(entity.shape).__name__)
def test_whatever_the_model_allows_can_be_read_back(entity, relative):
    drawing = Drawing((1e-9, 1e12), (entity,), scale=1e-9)
    check_document(drawing)
    again = parse_gks(written(drawing, relative), "")
    assert (again.size, again.scale, len(again.entities)) == (drawing.size, 1e-9, 1)


def test_an_arc_that_leaves_the_limits_is_refused():
    with pytest.raises(UsageError, match="over the limit"):
        written(Drawing((9, 9), (Entity(Arc((0, 0), (1e12, 0), 6.28)),)))
