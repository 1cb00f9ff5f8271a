"""``python -m inktrace``."""

from inktrace.cli import main

if __name__ == "__main__":
    main()
