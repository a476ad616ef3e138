"""Lower bounds for a plan."""
