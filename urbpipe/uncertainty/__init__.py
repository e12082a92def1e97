"""Prediction intervals, and the forecasts from past dates whose errors they rest on."""
