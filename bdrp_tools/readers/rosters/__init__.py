"""Rosters that come in: to check, to follow on from, or to repair."""
