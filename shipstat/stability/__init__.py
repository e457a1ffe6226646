"""Roll damping, wind heel, GZ curves and stability criteria."""
