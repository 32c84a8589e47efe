"""The few choices that the app offers, as they were typed, and the request that they make."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeVar

from converter.conversion.quantities import parse_length, parse_number, parse_paper, parse_scale
from converter.conversion.request import AUTO, Request
from converter.drawing.options import ELECTRICAL
from converter.page.load_limits import check_dpi
from exporters.errors import UsageError
from exporters.formats import Kind
from exporters.units import Units

Value = TypeVar("Value")

# Messages name the command's options. Here they name the page's own controls.
CONTROLS = {
    "give --dpi or --width": "use the “Size” tool",
    "Give --scale 1:N or --width": "Use the “Size” tool",
    "--as drawing": "“Drawing”",
    "--as music": "“Music”",
    "--dpi": "“Resolution”",
    "--scale": "“Scale”",
    "--width": "“Real width”",
    "--paper": "“Photo of a sheet”",
    "--outline": "“Outlines for cutting”",
    "--no-text": "“Read the text”",
    "--password": "“Password”",
    "--symbols electrical": "“Circuit”",
}
_OPTION = re.compile("|".join(CONTROLS))


@dataclass(frozen=True)
class Settings:
    """An empty text leaves the choice to unscan."""

    content: Literal["any", "drawing", "circuit", "outline", "music"] = "any"
    text: bool = True
    dpi: str = ""
    scale: str = ""
    width: str = ""
    paper: str = ""
    units: Units = "mm"

    @property
    def kind(self) -> Kind | None:
        return None if self.content == "any" else "music" if self.content == "music" else "drawing"

    def request(self, kind: Kind | None) -> Request:
        dpi = check_dpi(_parsed(parse_number, self.dpi, "--dpi"))
        if kind == "music":
            return Request(kind=kind, dpi=dpi, no_text=not self.text)
        is_auto = self.scale.strip().lower() == AUTO
        return Request(
            kind=kind,
            dpi=dpi,
            no_text=not self.text,
            scale=AUTO if is_auto else _parsed(parse_scale, self.scale, "--scale"),
            width_mm=_parsed(lambda text: parse_length(text, self.units), self.width, "--width"),
            paper=_parsed(parse_paper, self.paper, "--paper"),
            units=self.units,
            symbols=(ELECTRICAL,) * (self.content == "circuit"),
            outline=self.content == "outline",
        )


def in_plain_words(message: str) -> str:
    return _OPTION.sub(lambda found: CONTROLS[found[0]], message)


def _parsed(parse: Callable[[str], Value], text: str, option: str) -> Value | None:
    try:
        return parse(text) if text.strip() else None
    except ValueError as error:
        raise UsageError(f"{option}: {error}.") from None
