"""A drawing's scan, and where it and the entities disagree."""

from converter.page.clean import clean
from converter.page.region import as_read
from converter.page.scan import Page
from converter.review.disagreement import find_bare_runs, find_stray_ink
from converter.review.images import mask_tiles, scan_tiles
from exporters.model.drawing import Drawing
from exporters.model.scan_frame import ScanFrame
from exporters.pictures import DrawingPictures

INK_COLOUR, STRAY_COLOUR = (0, 0, 0), (224, 70, 0)


def drawing_pictures(drawing: Drawing, page: Page) -> DrawingPictures:
    page = as_read(page, drawing.source)
    frame, cleaned = ScanFrame.of(drawing), clean(page)
    entities = [frame.entity(entity) for entity in drawing.entities]
    stray, boxes = find_stray_ink(entities, cleaned.ink, cleaned.pen)
    return DrawingPictures(
        scan=scan_tiles(page.gray),
        ink=mask_tiles(cleaned.ink, INK_COLOUR),
        stray_ink=mask_tiles(stray, STRAY_COLOUR),
        stray_boxes=boxes,
        bare_runs=find_bare_runs(entities, cleaned.ink, cleaned.pen),
    )
