"""A depot's own settings and tables: duties, drivers, leave and requests."""
