"""The figures of the Methods page."""
