"""What stands behind the ratios: which runs finished, and which optima are known and checked."""
