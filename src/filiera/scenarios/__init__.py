"""Shocks, their effects, and the appraisal of projects."""
