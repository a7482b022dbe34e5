"""The counts that the emulated PLC and the calibration bench give for each sensor."""

FULL_COUNT = 16383
# Slope per count and intercept, by least squares on the calibrations of Avilés and Burneo (2013), in psi, L/s, A and
# gf. The encoder's, in rpm, follows from its disc.
COUNT_LINES = {
    "pressure": (0.0106538, -3.3332),
    "flow": (0.00324011, -0.07919),
    "current": (0.00155414, -0.00635),
    "force": (6.15749, -35.216),
    "speed": (10.0, 0.0),
}
