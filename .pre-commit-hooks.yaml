- id: clonecfg-staged
  name: clonecfg
  description: Fail on duplication that this commit adds
  entry: clonecfg diff --staged
  language: rust
  types_or: [python, rust, jupyter]
  # The original of a new copy is usually in a file that the commit does not touch.
  pass_filenames: false
- id: clonecfg
  name: clonecfg
  description: Fail on duplication that was added since the baseline
  entry: clonecfg diff
  language: rust
  types_or: [python, rust, jupyter]
  pass_filenames: false
