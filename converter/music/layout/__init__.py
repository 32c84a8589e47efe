"""Staves, systems and barlines, found without removing a line."""

from converter.music.layout.flatten import flatten
from converter.music.layout.model import Barline, FlatPage, Group, Layout, Staff, System
from converter.music.layout.orientation import right_way_up
from converter.music.layout.sight import show_music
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
    "find_systems",
    "flatten",
    "right_way_up",
    "show_music",
]
