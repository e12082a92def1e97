"""The mathematics that belongs to no method: series, interpolation, regression, corners and error models."""
