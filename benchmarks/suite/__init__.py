"""The asv suite, with the inputs and peers that benchmarks/ratios.py shares."""
