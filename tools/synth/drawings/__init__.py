"""Generated pieces of drawings, worn as real sheets are, with the class of every pixel."""
