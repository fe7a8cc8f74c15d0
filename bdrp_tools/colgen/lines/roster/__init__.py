"""Rosters from weekly lines: the weeks follow each other, and each driver has a path through them."""
