"""The parts of `Monitor`, which stays where stored pickles look for it."""
