"""Monte Carlo simulation of what is least sure."""
