"""A plan as a file for other programs. `formats` lists the kinds, and `saving` writes one to disk."""
