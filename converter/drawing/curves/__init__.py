"""Ellipses and splines."""
