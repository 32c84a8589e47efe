from exporters.model.shapes import Circle, Text
from tests.support.drafting import Draft


def test_the_frame_its_zones_and_the_title_block_have_their_own_layer():
    sheet = Draft(210, 148).rectangle((15, 12), (198, 136)).text("A", (8, 70)).circle((70, 80), 20)
    sheet.polyline((128, 12), (128, 36), (198, 36)).text("DEBURR", (30, 30))
    for y, words in (12, "DRAWN"), (20, "STEEL"), (28, "FLANGE"):
        sheet.line((128, y), (198, y)).text(words, (132, y + 2))
    drawn = [each.shape for each in sheet.annotated().entities if each.layer != "FRAME"]
    assert [type(shape) for shape in drawn] == [Circle, Text] and drawn[1].text == "DEBURR"


def test_a_plan_that_fills_the_sheet_has_no_frame():
    sheet = Draft(210, 148).rectangle((20, 16), (190, 132)).line((100, 16), (100, 132))
    sheet.line((20, 70), (190, 70))
    for name, at in ("HALL", (40, 40)), ("BATH", (140, 40)), ("DEN", (40, 99)), ("BED", (140, 99)):
        sheet.text(name, at)
    assert "FRAME" not in sheet.annotated().layers
