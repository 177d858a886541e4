"""Runs solvers and scores what they return."""
