"""Timed strokes to text: which belong together, which way is up, where lines break. Private."""
