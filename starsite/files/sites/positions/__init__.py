"""Where each row is: from its coordinates, or from the place that it names."""
