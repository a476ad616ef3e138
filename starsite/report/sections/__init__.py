"""The sections of the report, as plain text and numbers."""
