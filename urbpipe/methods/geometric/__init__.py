"""A town's geometric increase."""
