"""The scans that a newcomer can try."""

import io
from functools import cache
from importlib import metadata
from pathlib import Path

from PIL import Image

from converter.app.jobs import MissingError
from converter.app.settings import Settings
from exporters.errors import InputError

SAMPLES = {
    "bearing-plate.jpg": ("Machine part", Settings("drawing")),
    "floor-plan.jpg": ("Floor plan", Settings("drawing", scale="1:100")),
    "amplifier.tif": ("Circuit", Settings("circuit")),
    "minuet.jpg": ("Piano music", Settings("music")),
}
THUMBNAIL_PIXELS = 600
WARM_UP_CROPS = {
    "drawing": ("bearing-plate.jpg", (0, 0, 1200, 900)),
    "music": ("minuet.jpg", (0, 0, 4000, 900)),
}


def sample_path(name: str) -> Path:
    """At the top of a checkout, or in the shared data of an install."""
    if name not in SAMPLES:
        raise MissingError("There is no such sample. Reload the page.")
    if (in_checkout := Path(__file__).parents[2] / "samples" / name).is_file():
        return in_checkout
    for file in metadata.files("unscan") or ():
        if file.parts[-2:] == ("samples", name):
            return Path(str(file.locate()))
    raise InputError(f"The sample {name} is missing. Install unscan again.")


@cache
def thumbnail(name: str) -> bytes:
    with Image.open(sample_path(name)) as image:
        image.draft(None, (THUMBNAIL_PIXELS, THUMBNAIL_PIXELS))
        small = image.convert("RGB")
    small.thumbnail((THUMBNAIL_PIXELS, THUMBNAIL_PIXELS))
    small.save(file := io.BytesIO(), "JPEG", quality=85)
    return file.getvalue()
