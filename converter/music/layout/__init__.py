"""Staves, systems and barlines, found without removing a line."""

from converter.geometry.warp import Warp
from converter.music.layout.flatten import flatten
from converter.music.layout.model import Barline, FlatPage, Group, Layout, Staff, System
from converter.music.layout.orientation import find_pages, right_way_up
from converter.music.layout.systems import find_systems
from converter.music.layout.verification import show_music

__all__ = [
    "Barline",
    "FlatPage",
    "Group",
    "Layout",
    "Staff",
    "System",
    "Warp",
    "find_pages",
    "find_systems",
    "flatten",
    "right_way_up",
    "show_music",
]
