# The language is python because pre-commit builds a Rust hook without --locked, from the newest version of every
# dependency. pip builds the same program through pyproject.toml, from Cargo.lock.
- id: clonecfg-staged
  name: clonecfg
  description: Fail on duplication that this commit adds
  entry: clonecfg diff --staged
  language: python
  # A commit with no text file in it has no source. Nearly any other may have, so no list of extensions is kept.
  types: [text]
  # The original of a new copy is usually in a file that the commit does not touch.
  pass_filenames: false
- id: clonecfg
  name: clonecfg
  description: Fail on duplication that was added since the baseline
  entry: clonecfg diff
  language: python
  types: [text]
  pass_filenames: false
