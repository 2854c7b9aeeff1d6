"""From money to tonnes, modes and lorries."""
