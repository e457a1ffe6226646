"""Slams and whipping."""
