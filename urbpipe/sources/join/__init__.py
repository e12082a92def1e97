"""Step 6: every table's figures brought onto one list of areas. Places are matched by code and name."""
