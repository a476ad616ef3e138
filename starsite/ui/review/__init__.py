"""Showing how an upload was understood, for the user to correct before it becomes the sites."""
