"""The report's page, and the packs of data behind its views."""
