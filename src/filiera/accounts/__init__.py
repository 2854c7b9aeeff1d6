"""What each zone makes and uses."""
