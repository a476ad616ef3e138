"""JSON, XML and HTML: their parsers, and the plain tables that they hold."""
