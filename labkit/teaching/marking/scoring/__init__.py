"""One work file's automatic mark, on the course's terms, and what is flagged about it."""
