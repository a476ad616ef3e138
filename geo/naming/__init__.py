"""Finding towns, postal codes and airports by what people write, offline."""
