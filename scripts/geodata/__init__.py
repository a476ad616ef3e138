"""The steps of `scripts.build_geo_data`."""
