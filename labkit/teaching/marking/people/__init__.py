"""The class's students, and whose work each hand-in is."""
