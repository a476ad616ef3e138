"""The plan drawn for an inline SVG."""
