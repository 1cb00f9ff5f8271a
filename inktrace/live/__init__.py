"""Reading as it happens: the threads, the text so far, and what is kept of it."""
