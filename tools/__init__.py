"""Training, benchmarks, evaluation and samples. Not installed."""
