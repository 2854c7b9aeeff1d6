"""The arithmetic of plants that open or close."""
