"""docs/outputs.md against the program: every key and column is defined there, and has the value that it says."""
