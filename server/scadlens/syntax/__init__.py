"""Text to tree: tokens, grammar, error recovery and incremental reparsing."""
