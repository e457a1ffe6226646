"""Reduction of samples as they arrive."""
