"""Ledent's two-region models: `keyfitz`, `rogers` and `un_gravity`."""
