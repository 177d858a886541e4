"""The algorithms. `registry` finds them by name; `base` says what one looks like."""
