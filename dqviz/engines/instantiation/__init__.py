"""The instantiation engine: counterexample-guided expansion with two SAT solvers."""
