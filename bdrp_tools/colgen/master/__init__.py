"""The restricted master problem: its rows, and the solver under it."""
