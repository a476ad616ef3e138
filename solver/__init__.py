"""Location algorithms: arrays in, frozen results out."""
