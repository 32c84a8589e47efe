"""Boxes and warps, in pixels with y down."""
