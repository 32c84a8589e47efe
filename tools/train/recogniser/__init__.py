"""Train the recognisers of technical lettering and of the words in scores."""
