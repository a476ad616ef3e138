"""Location algorithms: arrays in, frozen results out.

`weber` places one switch, `multisource` several under the plain sum of distances, and `constrained` several
under any cost model and rules. `bounds` proves lower bounds, and `published` holds the papers' methods. The
formulas are in docs/model.md.
"""
