"""One student's work: loading, editing, streaming, checking and saving."""
