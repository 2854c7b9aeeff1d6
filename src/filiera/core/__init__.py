"""Errors, stored tables, labelled arrays and the zone hierarchy."""
