"""Generated electrical diagrams, and the samples that train the electrical detector."""
