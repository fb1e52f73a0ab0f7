"""The Problem view of a design: a block diagram."""
