"""The fits behind parameters in resources/. The tests repeat them; the wheel leaves them out."""
