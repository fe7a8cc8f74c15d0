"""Column generation on weekly lines, which a flow joins through the states at the weeks' edges.

A line has about five duties where a schedule has twenty, so the master converges far sooner.
`network.py` states the master, `relaxation.py` solves it, and `dive.py` makes a roster of it.
"""
