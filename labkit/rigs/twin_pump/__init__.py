"""A bench of two pumps with variable speed."""
