"""Builds the character language models."""
