"""Makes a formula small while another solver still fails on it."""
