"""What a link is charged and counted in: tariffs, link types, currencies, measures and latency."""
