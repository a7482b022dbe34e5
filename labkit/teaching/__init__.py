"""Laying out, publishing and marking a course, and verifying it against the print."""
