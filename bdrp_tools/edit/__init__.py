"""Changes to a roster or a rota by hand. The plain checker judges each, and nothing here solves."""
