"""The freight model fitted to what is observed."""
