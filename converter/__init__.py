"""The front half: pixels in, documents out."""
