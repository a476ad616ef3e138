"""From a table to sites."""
