"""The one reader of rosters, rotas and leave charts as grids. It gives their cells by row and day."""
