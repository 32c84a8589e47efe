"""From a page to the lines, arcs and fills that were drawn on it."""
