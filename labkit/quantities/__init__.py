"""Quantities, their units, and the constants and files that describe a rig."""
