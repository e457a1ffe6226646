"""The reports' tables, and simulated recordings."""
