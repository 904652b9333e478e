"""The one reader of what OpenSCAD's Customizer takes from a model, and of its presets."""
