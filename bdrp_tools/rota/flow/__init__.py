"""A rota as a flow of whole lines, whose size does not grow with their number."""
