"""Finding towns and US ZIP codes by what people write, offline."""
