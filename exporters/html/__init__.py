"""A review page in one file that needs no network. For music it holds a music stand too."""

from exporters.html.page import html_bytes

__all__ = ["html_bytes"]
