"""The part of a rig file that wires instruments to quantities. It is read and checked without opening anything."""
