"""A town's incremental increase."""
