"""A town as a share of a larger population."""
