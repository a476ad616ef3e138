"""Geography without a network: V&H, geodesics, projections, place names and map outlines.

Positions are float arrays of shape [..., 2], holding longitude and latitude in degrees.
"""
