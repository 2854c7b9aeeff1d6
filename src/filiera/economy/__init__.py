"""The multi-regional model: its base year, its solution and its multipliers."""
