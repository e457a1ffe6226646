"""From records, weather groups or a mission profile to the largest load in a lifetime."""
