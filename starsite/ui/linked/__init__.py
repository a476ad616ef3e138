"""The parts of the Linked switches page."""
