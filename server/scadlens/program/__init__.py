"""Files, `include` and `use`, scopes, name resolution and settings."""
