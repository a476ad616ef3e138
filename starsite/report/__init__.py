"""A plan as one HTML file to hand over. `document` puts it together from a module for each section."""
