"""The instructor's marks for written answers, and each student's grade."""
