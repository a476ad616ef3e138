"""The Cost surface page."""
