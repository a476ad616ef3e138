"""Single-source capacitated location among listed places: a search, a Lagrangian bound and an exact step."""
