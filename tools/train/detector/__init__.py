"""Training a symbol detector for any vocabulary, and exporting it for onnxruntime."""
