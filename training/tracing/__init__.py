"""The networks of tracing, and the short clips that they are fitted to."""
