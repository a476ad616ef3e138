"""The compiled search: `runs` directs the annealing in `anneal`, and `repair` follows each of its moves."""
