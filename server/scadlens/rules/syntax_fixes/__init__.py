"""What was probably meant by text that does not parse."""
