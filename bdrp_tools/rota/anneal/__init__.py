"""Simulated annealing on the lines of a rota."""
