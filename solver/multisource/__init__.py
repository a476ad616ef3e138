"""The search for several switches: relocate and repair."""
