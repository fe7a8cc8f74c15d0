"""A file as text for a terminal."""
