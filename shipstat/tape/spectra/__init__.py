"""Spectra of recordings. Stored pickles look for `Spectra` here."""

from .analysis import Spectra, spectrum

__all__ = ["Spectra", "spectrum"]
