"""The grammar level: of the readings that the ink allows, choose those that make music."""

from converter.music.grammar.piece import Setting, prints_triplets, read_piece

__all__ = ["Setting", "prints_triplets", "read_piece"]
