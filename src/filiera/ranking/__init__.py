"""ELECTRE I and II."""
