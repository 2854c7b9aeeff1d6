"""The choice between road, rail, sea and waterways."""
