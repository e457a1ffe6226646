"""From files to records of samples: the time grid, joining, cutting and conditioning."""
