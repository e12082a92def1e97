"""What `urbpipe chart` draws: the places, variants and measure that a user asks for."""
