"""Bind a page's markup, styles, scripts and data into one file."""

import base64
import gzip
import hashlib
import html
import json
from importlib.resources import files
from string import Template
from typing import Any

from exporters.errors import UsageError
from exporters.model.drawing import Drawing
from exporters.model.score import Score
from exporters.options import WriteOptions
from exporters.pictures import DrawingPictures, ScorePictures
from exporters.spelling import one_line

# In the order in which they need one another. They share one module's scope.
SCRIPTS = {
    "drawing": ("common", "viewport", "sheet", "painter", "tools", "drawing"),
    "music": ("common", "comparison", "player", "reflow", "stand", "music"),
}


def html_bytes(document: Drawing | Score, options: WriteOptions) -> bytes:
    pictures = options.pictures
    if isinstance(document, Drawing) and not isinstance(pictures, ScorePictures):
        from exporters.html.drawing import drawing_data

        return _page("drawing", drawing_data(document, pictures))
    if isinstance(document, Score) and not isinstance(pictures, DrawingPictures):
        from exporters.html.music import score_data

        return _page("music", score_data(document, pictures))
    raise UsageError("These pictures are of another document. Make them with read_pictures.")


def _page(kind: str, data: dict[str, Any]) -> bytes:
    script = "\n".join(_asset(f"{name}.js") for name in SCRIPTS[kind])
    page = Template(_asset("page.html")).substitute(
        title=html.escape(one_line(data["title"])),
        style=_asset("common.css") + _asset(f"{kind}.css"),
        body=_asset(f"{kind}.html"),
        data=_packed(data),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )
    return page.encode()


def _packed(data: dict[str, Any]) -> str:
    """Compressed, which also leaves nothing in it that a browser could take for markup."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=_base64)
    return _base64(gzip.compress(text.encode(), compresslevel=6, mtime=0))


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text("utf-8")
