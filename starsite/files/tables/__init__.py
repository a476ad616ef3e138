"""A table of text: its header, and the values in its cells."""
