"""Decide what each patch of ink is, before any of it is traced or read."""
