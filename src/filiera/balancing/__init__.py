"""RAS, GRAS and entropy fitting, on bare arrays."""
