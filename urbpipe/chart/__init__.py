"""What `chart` and `report` draw: the places, variants and measure that a user asks for."""
