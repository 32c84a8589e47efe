"""Staves, systems and barlines, found without removing a line."""

from converter.music.layout.flatten import flatten
from converter.music.layout.model import Barline, FlatPage, Group, Layout, Staff, System
from converter.music.layout.orientation import clef_weight, right_way_up
from converter.music.layout.systems import find_systems
from converter.music.layout.warp import Warp

__all__ = [
    "Barline",
    "FlatPage",
    "Group",
    "Layout",
    "Staff",
    "System",
    "Warp",
    "clef_weight",
    "find_systems",
    "flatten",
    "right_way_up",
]
