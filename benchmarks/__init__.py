"""Speed and solution quality, measured beside other tools. `make bench` runs them all."""
