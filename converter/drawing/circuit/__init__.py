"""From a diagram's ink to its symbols, their labels and the nets between them."""
