"""Analyses of accelerations: peak counters and cargo mounts."""
