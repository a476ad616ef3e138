"""Files in and out: site lists, templates, samples and JSON."""
