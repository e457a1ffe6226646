"""The report: one HTML page, with the answer and its evidence."""
