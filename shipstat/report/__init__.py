"""Plots, and the report that is made of them. `shipstat.plots` lists the public plots."""
