"""What the ink network puts out. Its trainer and the product both go by this."""

from enum import IntEnum

# The network's input is a multiple of this many pixels each way.
STRIDE = 32
USUAL_ROW_HEIGHT = 12.0


class Fine(IntEnum):
    """Logits for each pixel."""

    LINE = 0
    LETTERING = 1
    CENTRE_LINE = 2  # of line work as it was drawn, also where it has worn away or run together


class Coarse(IntEnum):
    """Logits for each square of 2 pixels."""

    ARROWHEAD = 0
    SOLID = 1
    RULING = 2
    TINT = 3
    HATCH = 4
    ROW = 5  # a band along the middle of a row of lettering
    DASHED = 6  # a band along a broken line, gaps and all


class Pose(IntEnum):
    """Of the row in each square of 4 pixels. The doubled angle is sure where the way up is not."""

    LOG_HEIGHT = 0  # over USUAL_ROW_HEIGHT
    AXIS_COS = 1
    AXIS_SIN = 2
    HEADING_COS = 3
    HEADING_SIN = 4


def band_half_width(height: float) -> float:
    """Narrow enough to part close rows, and wide enough to show in squares of 2 pixels."""
    return max(0.2 * height, 1.25)
