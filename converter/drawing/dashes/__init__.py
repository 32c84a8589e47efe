"""Join rows of dashes into pieces with a line type."""
