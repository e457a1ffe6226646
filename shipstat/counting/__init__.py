"""Cycles, level counts and filters: each checks its arguments and calls a kernel."""
