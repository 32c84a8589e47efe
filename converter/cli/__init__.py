"""Thin commands over the library. Nothing heavy is imported until a command needs it."""

from converter.cli.main import main

__all__ = ["main"]
