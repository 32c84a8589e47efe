"""Documents as plain frozen dataclasses, with no pixels."""
