"""Distances, networks, costs and mode choice."""
