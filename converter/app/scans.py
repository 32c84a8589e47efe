"""A job's pages as the user arranged them. This runs in a worker."""

import io
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import Image

from converter.app.jobs import Job, JobFolder, JobPage
from converter.page.load import open_scan
from converter.page.region import blanked
from converter.page.scan import Page
from exporters.files import open_input, write_atomically
from exporters.model.drawing import Rect

PREVIEW_PIXELS = 1400  # a side; enough to crop by
PREVIEW_QUALITY = 70


@dataclass(frozen=True)
class Scans:
    folder: JobFolder
    job: Job
    password: str | None = None

    def name(self, page: JobPage) -> str:
        name = self.job.files[page.file]
        is_one_of_several = sum(each.file == page.file for each in self.job.pages) > 1
        return f"{name} page {page.number}" if is_one_of_several else name

    def whole(self, page: JobPage) -> Page:
        """Turned, but not cropped."""
        loaded = self._load(page, self.job.settings.request("music").dpi)
        if not page.turns:
            return loaded

        def turned(pixels: np.ndarray) -> np.ndarray:
            return np.rot90(pixels, -page.turns).copy()

        colour = None if loaded.colour is None else turned(loaded.colour)
        return replace(loaded, gray=turned(loaded.gray), colour=colour, artwork=None)

    def within_crop(self, page: JobPage) -> Page:
        """With bare paper outside the crop."""
        whole = self.whole(page)
        return blanked(whole, box) if (box := crop_box(page, whole)) else whole

    def write_preview(self, page: JobPage, path: Path, report: object = None) -> None:
        loaded = self._load(page, None)
        image = Image.fromarray(loaded.gray if loaded.colour is None else loaded.colour)
        image.thumbnail((PREVIEW_PIXELS, PREVIEW_PIXELS))
        file = io.BytesIO()
        image.save(file, "WEBP", quality=PREVIEW_QUALITY, method=1)
        write_atomically(path, file.getvalue())

    def _load(self, page: JobPage, dpi: float | None) -> Page:
        path, name = self.folder.file(page.file), self.job.files[page.file]
        return _decoded(path, name, page.number, dpi, self.password)


def crop_box(page: JobPage, whole: Page) -> Rect | None:
    if page.crop is None:
        return None
    sides = whole.gray.shape[::-1] * 2
    left, top, right, bottom = (round(a * b) for a, b in zip(page.crop, sides, strict=True))
    return left, top, max(right - left, 1), max(bottom - top, 1)


@lru_cache(maxsize=1)  # a page is looked at, read and pictured in turn
def _decoded(path: Path, name: str, number: int, dpi: float | None, password: str | None) -> Page:
    with open_scan(Path(name), password, lambda _: open_input(path)) as scan:
        return scan.page(number, dpi)
