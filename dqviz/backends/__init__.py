"""Thin wrappers around the BDD and SAT libraries."""
