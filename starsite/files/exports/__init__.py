"""A plan as a file for other programs. `formats` lists the formats, and `saving` writes one to disk."""
