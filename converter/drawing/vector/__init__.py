"""A drawing from a PDF's own paths and text, in the pixels of its picture."""
