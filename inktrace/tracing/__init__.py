"""Frames to strokes, with their order, direction and times. Knows no characters. Private."""
