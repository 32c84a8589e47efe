"""Cut centre lines into the lines and arcs of a Sketch."""
