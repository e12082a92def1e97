"""The water that a town needs, and the wastewater that it returns."""
