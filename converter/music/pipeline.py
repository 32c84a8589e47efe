"""From scanned pages to one score."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from converter.music.candidates import find_symbols
from converter.music.layout import FlatPage, find_pages, find_systems, show_music
from converter.music.notation import read_notation
from converter.music.page_log import PageLog, ReadPage
from converter.music.words import read_page_text, without_false_symbols
from converter.page.scan import Page
from converter.page.texture import is_texture
from converter.runtime.arrays import Gray
from converter.runtime.memory import release_freed_memory
from converter.runtime.parallel import two_at_a_time
from converter.symbols.evidence import Evidence
from exporters.model.score import Score

# No score is printed on A1, and looking for staves on such a sheet takes long.
# Small files can claim any size, so the sheet must have the pixels too.
LARGEST_SCORE_MM, LARGEST_SCORE_PIXELS = 800, 6000
PAGES_BETWEEN_RELEASES = 8


def is_music(page: Page) -> bool:
    side = max(page.gray.shape)
    if not page.dpi_assumed and side > max(
        LARGEST_SCORE_MM * page.pixels_per_mm, LARGEST_SCORE_PIXELS
    ):
        return False
    return show_music(find_pages(page, find_symbols), find_symbols)


def read_pages(
    pages: Iterable[Page],
    *,
    stages: bool = False,
    text: bool = True,
    text_models: Path | None = None,
    libraries: Sequence[Path] = (),
    attempt: Callable[[str], AbstractContextManager[object]] = nullcontext,
) -> Score:
    """Only two pages' pixels are held at a time. `stages` keeps the detector's candidates.

    Each page is read inside `attempt(its name)`. If that swallows an error, the page is left out.
    """
    detect = _taught_detector(libraries) if libraries else find_symbols

    def read(page: Page) -> Iterator[ReadPage]:
        for flat in _flat_pages(page):
            evidence = detect(flat.gray)
            layout = find_systems(flat, evidence)
            words = (
                read_page_text(page.gray, layout, evidence, text_models, page.artwork)
                if text
                else None
            )
            evidence = without_false_symbols(evidence, words) if words else evidence
            yield ReadPage(layout, evidence.candidates, read_notation(layout, evidence), words)

    log = PageLog(keep_candidates=stages or bool(libraries))
    for count, (page, readings) in enumerate(two_at_a_time(lambda p: list(read(p)), pages), 1):
        with attempt(log.begin(page)):
            log.add(readings())
        if count % PAGES_BETWEEN_RELEASES == 0:
            release_freed_memory()
    return log.score()


def _flat_pages(page: Page) -> list[FlatPage]:
    """The dots of a halftone can line up as a staff, and look like heads. Music has clefs too."""
    flats = find_pages(page, find_symbols)
    return [] if is_texture(page.gray < 128) and not show_music(flats, find_symbols) else flats


def _taught_detector(libraries: Sequence[Path]) -> Callable[[Gray], Evidence]:
    """Imported only now, or a first run would compile its loops too."""
    from converter.music.taught import with_taught
    from converter.symbols.taught import load_finders

    finders = load_finders(libraries, "music")
    return lambda gray: with_taught(find_symbols(gray), gray, finders)
