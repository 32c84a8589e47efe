"""The judge, benchmarks and other measurements."""
