"""The problem: instances, rules, rosters, the plain checker, and the forms that solvers read."""
