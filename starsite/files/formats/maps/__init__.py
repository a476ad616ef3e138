"""Map files to layers of shapes.

GDAL and PROJ follow references to other files and to network addresses. So GDAL is given only a checked
shapefile under a name of ours, and PROJ only a coordinate system that names no file.
"""
