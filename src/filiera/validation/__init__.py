"""Scoring and refitting the trade methods where the truth is known."""
