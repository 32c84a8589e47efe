"""The back half: documents in, files out."""
