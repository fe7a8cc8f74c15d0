"""Searches that turn pots into a roster."""
