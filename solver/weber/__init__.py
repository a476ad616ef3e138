"""The Weber problem: one switch, under any cost model."""
