"""A town's logistic curve."""
