"""The two growth-difference methods of the UN's Manual VIII: `annual_urgd` and `logistic_table`."""
