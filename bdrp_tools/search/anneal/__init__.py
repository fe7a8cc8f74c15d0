"""The GA's improvement step: annealing in which many drivers exchange days at once."""
