"""One module or package for each guide. Each defines ``PRACTICAL``, and is found by its name alone."""
