"""What all virtual benches share. Whatever comes from here is marked as simulated."""
