"""Bind a page's markup, styles, scripts and data into one file."""

import gzip
import hashlib
import html
from importlib.resources import files
from string import Template

from exporters.errors import UsageError
from exporters.html.data import Data, in_base64, json_bytes
from exporters.html.modules import joined
from exporters.model.drawing import Drawing
from exporters.model.score import Score
from exporters.options import WriteOptions
from exporters.pictures import DrawingPictures, ScorePictures
from exporters.spelling import one_line


def html_bytes(document: Drawing | Score, options: WriteOptions) -> bytes:
    pictures, warnings = options.pictures, options.warnings
    if isinstance(document, Drawing) and not isinstance(pictures, ScorePictures):
        from exporters.html.drawing import drawing_data

        data = drawing_data(document, pictures, warnings, scan_arguments=options.scan_arguments)
        return _page("drawing", data)
    if isinstance(document, Score) and not isinstance(pictures, DrawingPictures):
        from exporters.html.music import score_data, stand_data

        data = score_data(document, pictures, warnings)
        return _page("music", data | {"stand": stand_data(document) if data["pictures"] else None})
    raise UsageError("These pictures are of another document. Make them with read_pictures.")


def _page(kind: str, data: Data) -> bytes:
    script = joined(f"{kind}/page.js", _source)
    styles = "common/look.css", f"{kind}/viewer.css", f"{kind}/page.css"
    page = Template(_source("page.html")).substitute(
        title=html.escape(one_line(data["title"])),
        style="".join(map(_source, styles)),
        body=_source(f"{kind}/page.html"),
        # Compressed, which also leaves nothing in it that a browser could take for markup.
        data=in_base64(gzip.compress(json_bytes(data), compresslevel=6, mtime=0)),
        script=script,
        script_hash=in_base64(hashlib.sha256(script.encode()).digest()),
    )
    return page.encode()


def _source(name: str) -> str:
    return files(__package__).joinpath("viewers", *name.split("/")).read_text("utf-8")
