"""Proofs, by counting, that some duties cannot be covered."""
