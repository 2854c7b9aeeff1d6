"""One module for each kind of shock. `registry` lists them, and `kind` says what each gives."""
