"""Corrections that the user makes to a table under review, and the questions that call for them."""
