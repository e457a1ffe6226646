"""The logbook: joining it to records, and statistics by sea state."""
