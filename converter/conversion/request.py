"""What a conversion was asked to do, and whether its options agree."""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Final, Literal, get_args

from converter.drawing.options import ELECTRICAL, DrawingOptions, Thinning, split_symbols
from exporters.errors import UsageError
from exporters.formats import Document, Kind, format_for
from exporters.model.drawing import Drawing, Rect
from exporters.model.score_parts import Split
from exporters.model.score_transposing import CONCERT, parse_interval
from exporters.options import WriteOptions
from exporters.units import Units

AUTO: Final = "auto"  # for a scale: that which the dimensions agree on

# Options by field: those that steer recognition, those for writing, for scores, and for any scan.
TRACING = {
    "tolerance_mm": "--tolerance",
    "no_straighten": "--no-straighten",
    "upright": "--upright",
    "thinning": "--thinning",
    "outline": "--outline",
    "trace": "--trace",
    "paper": "--paper",
    "underlay": "--underlay",
}
WRITING = {
    "scale": "--scale",
    "width_mm": "--width",
    "units": "--units",
    "r12": "--r12",
    "no_polylines": "--no-polylines",
    "relative": "--relative",
}
ARRANGING = {
    "parts": "--parts",
    "transpose": "--transpose",
    "split": "--split",
    "backing": "--backing",
}
LETTERING = {"no_text": "--no-text", "text_models": "--text-models"}
LOADING = {
    "pages": "--pages",
    "dpi": "--dpi",
    "password": "--password",
    "stages": "--stages",
    "crop": "--crop",
}


@dataclass(frozen=True)
class Request:
    """The fields are named and ordered for good: a batch's stored state holds a digest of them."""

    scans: tuple[Path, ...] = ()
    outputs: tuple[Path, ...] = ()
    kind: Kind | None = None
    pages: list[int] | None = None
    dpi: float | None = None
    password: str | None = None
    force: bool = False
    stages: bool = False
    scale: float | Literal["auto"] | None = None
    width_mm: float | None = None
    units: Units | None = None
    tolerance_mm: float | None = None
    no_straighten: bool = False
    no_text: bool = False
    text_models: Path | None = None
    upright: bool = False
    symbols: tuple[str | Path, ...] = ()
    thinning: Thinning | None = None
    r12: bool = False
    no_polylines: bool = False
    relative: bool = False
    from_library: bool = False  # errors then name keywords, not flags
    crop: Rect | None = None
    paper: tuple[float, float] | None = None  # the sides of the photographed sheet, in mm
    outline: bool = False
    trace: bool = False
    underlay: bool = False
    parts: tuple[str, ...] | None = None
    transpose: str | None = None
    split: Split | None = None
    backing: bool = False

    def __post_init__(self) -> None:
        name = self._name
        for field in ("scale", "width_mm", "tolerance_mm"):
            value = None if (field, self.scale) == ("scale", AUTO) else getattr(self, field)
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
                raise UsageError(f"{name(field)} must be a number above 0, not {value!r}.")
        for field, choices in ("units", get_args(Units)), ("thinning", get_args(Thinning)):
            if (value := getattr(self, field)) not in (None, *choices):
                listed = " or ".join(map(repr, choices))
                raise UsageError(f"{name(field)} must be {listed}, not {value!r}.")
        if self.scale and self.width_mm:
            raise UsageError(
                f"{name('scale')} and {name('width_mm')} both set the size. Give only one."
            )
        if self.scale == AUTO and (
            blind := self._given({"no_text": "no_text", "outline": "outline"})
        ):
            raise UsageError(
                f"{name('scale')} auto reads the dimensions' figures. Leave out {name(blind[0])}."
            )
        if self.crop is not None and not _is_region(self.crop):
            raise UsageError(
                f"{name('crop')} must be left, top, width and height in whole pixels, "
                f"with a width and a height above 0, not {self.crop!r}."
            )
        for other in ("dpi", "width_mm"):
            if self.paper and getattr(self, other):
                raise UsageError(
                    f"{name('paper')} and {name(other)} both set the size. Give only one."
                )
        if self.underlay and not self._can_show_underlay():
            raise UsageError("Only SVG and DXF without --r12 hold an --underlay. Leave it out.")
        if self.outline and (self.upright or self.symbols):
            raise UsageError(
                f"{name('outline')} reads neither lettering nor symbols. "
                f"Leave out {name('upright')} and the symbols."
            )
        if self.transpose not in (None, CONCERT):
            parse_interval(self.transpose)
        if self.backing and self.split not in ("parts", "voices"):
            raise UsageError("--backing keeps the other parts of a split. Give --split voices too.")
        if self.no_text and (self.upright or self.text_models):
            raise UsageError(
                f"{name('upright')} and {name('text_models')} need the lettering. "
                f"Leave out {name('no_text')}."
            )

    @property
    def libraries(self) -> tuple[Path, ...]:
        return split_symbols(self.symbols)[1]

    def stated_kind(self) -> Kind | None:
        """The kind that --as, a suffix or an option for drawings implies."""
        kind = self.kind
        for output in self.outputs:
            kind = format_for(output, kind).kind or kind
        for library in self.libraries:
            from converter.symbols.library import library_for

            kind = library_for(library, kind).kind
        if for_music := self._given(ARRANGING):
            if kind == "drawing":
                raise UsageError(f"{for_music[0]} is for music, not drawings. Leave it out.")
            kind = "music"
        for_drawings = self._given(TRACING | WRITING)
        for_drawings += [f"--symbols {ELECTRICAL}"] * (ELECTRICAL in self.symbols)
        if for_drawings and kind == "music":
            raise UsageError(f"{for_drawings[0]} is for drawings, not music. Leave it out.")
        return "drawing" if for_drawings else kind

    def drawing_options(self) -> DrawingOptions:
        return DrawingOptions(
            scale=1.0 if self.scale == AUTO else self.scale or 1.0,
            width_mm=self.width_mm,
            units=self.units or "mm",
            tolerance_mm=self.tolerance_mm,
            straighten=not self.no_straighten,
            text=not self.no_text,
            text_models=self.text_models,
            upright=self.upright,
            electrical=ELECTRICAL in self.symbols
            or any(format_for(output).needs_circuit for output in self.outputs),
            libraries=self.libraries,
            thinning=self.thinning or "perrotti",
            stages=self.stages or any(format_for(each).shows_scan for each in self.outputs),
            outline=self.outline,
            trace=self.trace,
        )

    def without_unasked_stages(self, document: Document) -> Document:
        """Stages that were kept only for a review page stay out of the other files."""
        if isinstance(document, Drawing) and self.drawing_options().stages and not self.stages:
            return replace(document, chains=(), segments=())
        return document

    def write_options(self) -> WriteOptions:
        return WriteOptions(self.r12, not self.no_polylines, self.relative)

    def check_suits_saved_result(self, path: Path) -> None:
        if len(self.scans) > 1:
            raise UsageError(f"{path} is a saved result. Convert it on its own.")
        if for_scans := self._given(TRACING | LETTERING | LOADING | {"symbols": "--symbols"}):
            raise UsageError(
                f"{path} is already recognised, so {for_scans[0]} cannot apply. "
                "Leave it out, or convert the scan again."
            )

    def _can_show_underlay(self) -> bool:
        suffixes = {output.suffix.lower() for output in self.outputs} or {".dxf", ".svg"}
        return ".svg" in suffixes or (".dxf" in suffixes and not self.r12)

    def _name(self, field: str) -> str:
        if self.from_library:
            return "text=False" if field == "no_text" else field
        return (TRACING | WRITING | LETTERING | LOADING)[field]

    def _given(self, options: dict[str, str]) -> list[str]:
        return [flag for field, flag in options.items() if getattr(self, field)]


def _is_region(crop: object) -> bool:
    match crop:
        case [Integral(), Integral(), Integral(), Integral()]:
            left, top, width, height = map(int, crop)
            return min(left, top) >= 0 and min(width, height) > 0
    return False
