"""A roster as a grid: a row for each driver, under a row of dates."""
