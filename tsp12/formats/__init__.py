"""Reading and writing instances and tours."""
