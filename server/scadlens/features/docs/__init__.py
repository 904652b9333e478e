"""What comments and the catalog say of a definition."""
