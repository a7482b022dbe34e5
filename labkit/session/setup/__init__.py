"""Setting up an instrument: from a plugged-in device to a live column of the rig file."""
