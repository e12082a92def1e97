"""What the stages hand to one another, and the log that they write to."""
