"""What a column of a table, or an attribute of edges, holds: ends, costs or directions."""
