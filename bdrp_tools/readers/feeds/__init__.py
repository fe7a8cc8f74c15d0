"""Duties from a TODS feed."""
