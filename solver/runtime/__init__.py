"""What every algorithm runs on: array types, compilation, the meter of work, and threads."""
