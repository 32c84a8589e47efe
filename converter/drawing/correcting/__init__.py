"""Apply a person's corrections to a finished drawing."""

from converter.drawing.correcting.applying import correct

__all__ = ["correct"]
