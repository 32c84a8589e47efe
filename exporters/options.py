"""Choices that change how a document is written, not what it holds."""

from dataclasses import dataclass

from exporters.pictures import Pictures, Underlay


@dataclass(frozen=True, slots=True)
class WriteOptions:
    r12: bool = False  # DXF for old CAM programs, instead of R2010
    polylines: bool = True  # False writes DXF in plain pieces, such as LINE, ARC and TEXT
    relative: bool = False  # GKS coordinates as steps from the pen's position
    pictures: Pictures | None = None  # the scan, for a review page to show
    underlay: Underlay | None = None  # the scan, to lie behind DXF and SVG
    underlay_name: str = ""  # of the file beside a DXF that holds its image
    warnings: tuple[str, ...] = ()  # of the conversion, for a review page to repeat
    scan_arguments: tuple[str, ...] = ()  # the scan's path and --dpi, for the commands it offers
