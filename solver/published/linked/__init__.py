"""Switches whose traffic to sites and to each other is given: the multifacility Weber problem."""
