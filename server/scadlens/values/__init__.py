"""What operators and built-ins do to values under each target. Knows no syntax."""
