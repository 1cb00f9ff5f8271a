"""Strokes to candidate characters. Knows no pixels and never imports OpenCV. Private."""
