"""Zones, their boundaries, and the distances between them."""
