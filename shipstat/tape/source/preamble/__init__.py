"""The zero and the calibration pulses with which a record may open."""
