- id: clonecfg-staged
  name: clonecfg
  description: Fail on duplication that this commit adds
  entry: clonecfg diff --staged
  language: rust
  # By name, because pre-commit has no file type for .mts and .cts.
  files: \.(py|pyw|ipynb|rs|[cm]?[jt]s|[jt]sx|vue|svelte|go|java|c|h)$
  # The original of a new copy is usually in a file that the commit does not touch.
  pass_filenames: false
- id: clonecfg
  name: clonecfg
  description: Fail on duplication that was added since the baseline
  entry: clonecfg diff
  language: rust
  files: \.(py|pyw|ipynb|rs|[cm]?[jt]s|[jt]sx|vue|svelte|go|java|c|h)$
  pass_filenames: false
