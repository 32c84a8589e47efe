"""Generators: pages whose truth is known, for training, tests and samples."""
