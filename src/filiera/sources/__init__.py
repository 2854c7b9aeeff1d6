"""Publishers' and users' files, turned into tidy tables."""
