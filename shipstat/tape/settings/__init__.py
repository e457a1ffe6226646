"""The options of an analysis, a ship's file, and the gauges."""
