"""What the practicals on one kind of rig have in common."""
