"""Saving each visitor's work as it is done, and bringing it back."""
