"""Step 5: one table's figures to faults and warnings, by place."""
