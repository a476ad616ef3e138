"""The files beside the sites: tariffs, locations, zones and traffic."""
