"""A smooth trend through a town's counts."""
