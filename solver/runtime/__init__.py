"""What every algorithm runs on: array types, compilation, the budget of work, and threads."""
