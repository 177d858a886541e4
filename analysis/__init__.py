"""Runs table in; statistics, tables, figures and the report out. Imports no solver."""
