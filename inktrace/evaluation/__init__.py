"""Accuracy measures and the video simulator. Private."""
