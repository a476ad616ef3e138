"""The published methods for one switch. They share one loop, and differ only in their step."""
