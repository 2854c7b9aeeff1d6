"""Networks and costs, read and checked."""
