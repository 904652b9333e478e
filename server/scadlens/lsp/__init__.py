"""The protocol edge, and the only importer of pygls and lsprotocol."""
