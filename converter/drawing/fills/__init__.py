"""Solid ink, as outlines."""
