"""The share urban along a path that someone else has published."""
