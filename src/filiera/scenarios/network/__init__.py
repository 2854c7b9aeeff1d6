"""What the shocks to transport share: new links, and checks on the changed network."""
