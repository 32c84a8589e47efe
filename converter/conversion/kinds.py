"""Tell music, drawings and a book's other pages apart by sight."""

from converter.page.scan import Page

MARGIN_SHARE = 0.15  # of each side, where a title page has its border
LONG_STROKE_SHARE = 0.12  # of the page's shorter side, which few letters reach
LEAST_DRAWN_SHARE = 0.3  # of the ink


def is_music(page: Page) -> bool:
    from converter.music import pipeline

    return pipeline.is_music(page)


def is_drawing(page: Page) -> bool:
    """Whether a page without music holds line work, unlike a title, a preface or a blank."""
    from converter.page.clean import clean
    from converter.page.components import find_components

    components = find_components(clean(page).ink)
    rows, columns = page.gray.shape
    top, left = round(MARGIN_SHARE * rows), round(MARGIN_SHARE * columns)
    inside = components.areas_within(top, left, rows - top, columns - left)
    long = components.extents > LONG_STROKE_SHARE * min(rows, columns)
    return bool(inside[long].sum() > LEAST_DRAWN_SHARE * inside.sum())
