"""A town that grows as like cities did."""
