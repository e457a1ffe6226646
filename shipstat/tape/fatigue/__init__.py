"""Fatigue damage from recordings."""
