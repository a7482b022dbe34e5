"""What a practical declares, and the way from readings and a rig to its analysis."""
