"""Live readings from real instruments, a virtual bench or a log, behind one interface."""
