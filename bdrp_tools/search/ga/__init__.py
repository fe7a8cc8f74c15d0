"""The genetic algorithm over the pots."""
