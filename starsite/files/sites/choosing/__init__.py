"""Choose among the columns that could hold the places, the names or the weights."""
