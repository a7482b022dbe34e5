"""Trying out an instrument that no rig file describes yet, to find the numbers that it gives and the keys for them."""
