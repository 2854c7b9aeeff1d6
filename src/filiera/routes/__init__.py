"""Networks, their costs, the cheapest routes and congestion."""
