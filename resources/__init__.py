"""Icons and example formulas; installed as `dqviz_resources`."""
