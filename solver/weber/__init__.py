"""The Weber problem: one switch, under any cost model.

`newton` solves the plain sum of distances, `cutting_plane` any convex cost, and `branch_and_bound` the rest.
`solve` chooses between the last two.
"""
