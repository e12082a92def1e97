"""A town whose growth rate goes on falling."""
