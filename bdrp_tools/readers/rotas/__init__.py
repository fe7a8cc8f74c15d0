"""Rotas that come in: a depot's own to check, a pattern to keep, or one to roll out."""
