"""Spectra of records and seas, and responses to them."""
