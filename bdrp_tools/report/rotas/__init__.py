"""A rota for people and for other programs, from the parts that a roster's reports have."""
