"""Location-allocation under any cost model and any rules, by simulated annealing with penalties.

It is slower than `multisource`, which knows only the plain sum of distances. `search` anneals in compiled
code, and `polish` finishes on the true geometry; both alternate the steps in `allocation` and `location`.
"""
