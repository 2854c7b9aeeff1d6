"""One module for each kind of shock."""
