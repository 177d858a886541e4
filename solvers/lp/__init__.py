"""The subtour linear programme, its cuts, and their proofs. Start at `programme.py`."""
