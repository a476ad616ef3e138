"""Location among listed places, from a table of link costs. Nothing here knows of geometry."""
