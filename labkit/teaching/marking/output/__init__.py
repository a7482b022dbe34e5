"""The files that marking leaves."""
