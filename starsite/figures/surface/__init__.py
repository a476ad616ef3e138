"""The cost surface, in 3D and as contours."""
