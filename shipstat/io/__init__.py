"""Readers, which all give a `Table` of samples in blocks, and the writer of results."""
