"""The five papers' methods, as they were published."""
