"""The programs that build the data which inktrace ships. Not in the wheel."""
