"""A proof that no layout costs less than a bound, by Lagrangian relaxation.

For any prices p, no layout of K switches costs less than  sum(p) - K max g(x),  where

    g(x) = sum over sites of max(0, p[i] - weight[i] * distance(x, site i))

is the profit of one switch at x. `pool` finds good prices against a finite pool of places, `sweep` makes
them safe against every place, and `bound` alternates the two.
"""
