"""ASCII primitives in the manner of GKS, one a line. docs/formats.md has the grammar."""

from exporters.gks.reader import parse_gks
from exporters.gks.writer import gks_bytes

__all__ = ["gks_bytes", "parse_gks"]
