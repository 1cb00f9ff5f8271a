"""The stroke and character types, and their file formats. Private."""
