"""How each kind of view becomes a plot and a table. `catalog` is the way in."""
