"""Time columns: which they are, and how each spelling becomes seconds."""
