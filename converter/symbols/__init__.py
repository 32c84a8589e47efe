"""Symbol candidates: a class, a box and a weight."""
