"""What is worked out from a plan or beside it: coverage, surfaces, studies and comparisons."""
