"""Charts and maps of studies."""
