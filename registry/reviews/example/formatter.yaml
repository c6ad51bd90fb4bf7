formatVersion: 1
approvals:
  - version: "1.1.0"
    by: Sample registry
    at: "2026-12-24T21:57:23Z"
    note: The changelog explains the program that it starts. This approval is a sample.
    sha256:
      - "83df823672011a9fef6270930a70514f300c102481fc8c814894672e34a6c7bc"
