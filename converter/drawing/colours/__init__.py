"""Which of a few inks drew each entity."""
