"""Column generation: the pots, the LP solution and the lower bound."""
