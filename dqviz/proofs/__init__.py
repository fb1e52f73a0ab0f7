"""Proofs that a formula is false, for checkers other than ours."""
