"""Train the ink network on generated drawings."""
