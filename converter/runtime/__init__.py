"""What every stage runs on: arrays, compiled loops, threads and networks."""
