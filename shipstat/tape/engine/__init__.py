"""The runner that reads, cuts and screens each recording once, for all its analyses."""
