"""Any cost model, on any ground: slower than `search`, which knows only the plain sum of distances."""
