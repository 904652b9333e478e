"""What statements make, and how far it reaches. There are no meshes here, only numbers."""
