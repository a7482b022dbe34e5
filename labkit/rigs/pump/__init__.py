"""A pump between two gauges."""
