"""Readers of binary formats, one a file, and what they share."""
