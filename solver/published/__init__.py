"""The five papers' methods as they were published: for one switch, for several, and for linked switches."""
