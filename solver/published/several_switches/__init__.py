"""The published methods for two switches and more, on a plane."""
