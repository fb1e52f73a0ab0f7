"""Circuits as people have them: BLIF, bench, AIGER and Verilog, read as designs and games, and written back."""
