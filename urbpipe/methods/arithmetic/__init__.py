"""A town's arithmetic increase."""
