"""The pydeck map: its layers, tooltips and legend."""
