"""Find lettering among a drawing's strokes, read it, and lift it out of the ink."""
