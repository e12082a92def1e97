"""Granberg's urban growth from jobs and incomes: `c_coefficient`."""
