"""Step 4: a grid and its `Layout` to figures by place and time, each with its row. Nothing is guessed."""
