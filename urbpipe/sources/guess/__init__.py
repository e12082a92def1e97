"""Step 3: a grid, and what its source has declared, to a whole `Layout`. No other step guesses at one."""
