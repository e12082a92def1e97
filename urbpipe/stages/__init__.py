"""The four stages: `interpolate`, `project`, `aggregate` and `cities`. Each takes and returns values."""
