"""Small tables that are read whole: records, logs, RAOs, scatter diagrams, GZ curves, ships."""
