"""MusicXML 4.0, plain and compressed. It holds what sounds and what was printed."""

from exporters.musicxml.document import musicxml_bytes, mxl_bytes

__all__ = ["musicxml_bytes", "mxl_bytes"]
