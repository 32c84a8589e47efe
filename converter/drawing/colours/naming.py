"""The name of a colour, for its layer."""

import colorsys

from exporters.stacking import rgb

HUES = {  # degrees, up to which each name holds
    15: "RED",
    45: "ORANGE",
    75: "YELLOW",
    165: "GREEN",
    200: "CYAN",
    255: "BLUE",
    285: "VIOLET",
    335: "MAGENTA",
    360: "RED",
}
# All of 255. Printers' black is #231f20.
LIGHTEST_BLACK, DARKEST_WHITE, LIGHTEST_BROWN, GREY_SPREAD = 48, 250, 170, 16


def is_black(colour: str) -> bool:
    return max(rgb(colour)) <= LIGHTEST_BLACK


def name_of(colour: str) -> str:
    channels = rgb(colour)
    if max(channels) - min(channels) < GREY_SPREAD:
        return "WHITE" if min(channels) >= DARKEST_WHITE else "GREY"
    hue = 360 * colorsys.rgb_to_hsv(*channels)[0]
    name = next(name for end, name in HUES.items() if hue <= end)
    return "BROWN" if name == "ORANGE" and max(channels) <= LIGHTEST_BROWN else name
