"""Step 2: bytes to a grid of cells. Only the encoding and the separator may be guessed."""
