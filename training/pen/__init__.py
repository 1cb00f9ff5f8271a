"""Trains the network that finds paper, marks, the hand and the tip of the pen in one picture."""
