"""Load a scan, even its light, threshold it and straighten it."""
