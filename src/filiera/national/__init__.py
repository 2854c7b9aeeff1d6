"""National tables, their gaps and their updates."""
