"""Pages of music whose layout is known, a camera to spoil them, and measurements on both."""
