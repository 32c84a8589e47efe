"""From pages to the score that was engraved on them."""
