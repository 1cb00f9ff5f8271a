"""Files and cameras to timed frames, and frames to ink on steady paper. Private."""
