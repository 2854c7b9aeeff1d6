"""Ranking alternatives on several criteria, by ELECTRE I and II."""
