"""Reference implementation and benchmark for (1,2)-TSP."""
