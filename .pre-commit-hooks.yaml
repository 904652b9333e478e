- id: scadlens
  name: scadlens check
  description: Reports where OpenSCAD code goes wrong, without OpenSCAD installed.
  entry: scadlens check
  language: python
  files: (?i)\.(scad|yasl)$
  # scadlens spreads the files over the cores itself, and reads each library once for all of them.
  require_serial: true
- id: scadlens-format
  name: scadlens format
  description: Lays out OpenSCAD code, and changes nothing but white space.
  entry: scadlens format
  language: python
  files: (?i)\.scad$
