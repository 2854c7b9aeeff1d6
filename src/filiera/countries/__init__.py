"""Several countries joined into one economy."""
