"""Changes that touch several of a scenario's settings at once."""
