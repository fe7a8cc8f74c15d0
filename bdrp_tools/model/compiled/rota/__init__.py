"""A rota's rules in the four forms, taken from a few dated spans of one plain driver."""
