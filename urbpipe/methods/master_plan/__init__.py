"""A town that fills its planned zones."""
