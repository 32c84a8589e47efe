"""Training for each network that ships. These alone need PyTorch."""
