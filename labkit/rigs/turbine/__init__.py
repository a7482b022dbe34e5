"""A turbine on a brake."""
