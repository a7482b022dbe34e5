"""The minor loss of a pipe fitting, from repeated sweeps of the flow."""
