"""The multi-source Weber problem: several switches under the plain sum of distances.

`solve` runs simulated annealing (`anneal`) on aggregated demand (`aggregate`), from several starts with
crossover or region by region, and ends with Cooper's `alternate`.
"""
