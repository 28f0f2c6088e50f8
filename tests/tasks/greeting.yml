format_version: "2.0"
input_files:
  - common/
  - greeting/
properties:
  - property_file: valid-assert.prp
options:
  language: Java
