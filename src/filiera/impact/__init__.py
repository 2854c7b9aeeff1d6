"""The multi-regional model: multipliers and scenarios."""
