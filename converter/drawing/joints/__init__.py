"""Make the pieces of a Sketch meet: gaps, corners, fillets and tangents."""
