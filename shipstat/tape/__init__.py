"""The pipeline from a recording to one row for each record and channel."""
