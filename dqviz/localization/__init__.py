"""The paper's DQBFQuantLoc: NNF, macrogates, rules, Localize and Eliminate."""
