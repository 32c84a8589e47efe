"""Train the recogniser of technical lettering."""
