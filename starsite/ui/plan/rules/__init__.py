"""Setting the rules of a plan, and saying which are set."""
