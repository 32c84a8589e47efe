"""The grammar level: of the readings that the ink allows, choose those that make music."""

from converter.music.grammar.piece import read_piece

__all__ = ["read_piece"]
