"""The half-edge algorithms of Adamaszek, Mnich and Paluch."""
