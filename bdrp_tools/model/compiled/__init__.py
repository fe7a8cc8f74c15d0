"""An instance as the solvers see it: each rule compiled to one of a few forms."""
