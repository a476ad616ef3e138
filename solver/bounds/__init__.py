"""Lower bounds on the cost of any layout, by Lagrangian relaxation of the allocation constraints.

With one multiplier for each site, the gain of a position is what a switch there saves the sites against their
multipliers: its reduced cost, negated. No layout of K switches costs less than the sum of the multipliers
less K times the largest gain. The formulas are in docs/model.md.

`lagrangian` runs column generation: `master` and `ascent` find good multipliers for finitely many positions,
and `separation` makes them valid for every position.

`anchors` adds the trunks, with `network_length`. `center` bounds minimax instead, with `circle_cover`.
"""
