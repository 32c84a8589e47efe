"""The one way from a request to documents and files. It prints nothing: it reports events."""
