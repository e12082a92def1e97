"""The calculation sheet: one town's working, as a page to print and sign."""
