"""The suction side of a pump, in a cavitation test."""
