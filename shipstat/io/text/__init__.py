"""Readers of text: tables as people save them, and loggers' own formats."""
