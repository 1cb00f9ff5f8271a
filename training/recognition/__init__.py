"""Builds the template pack, and the network that is fitted to it."""
