"""From ink to centre lines: thinning, chain codes, polygons and tracked segments."""
