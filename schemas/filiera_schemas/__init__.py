"""The study file's model, and a pandera model for every stored table."""
