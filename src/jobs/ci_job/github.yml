name: clonecfg

on:
  pull_request:
  merge_group:
  push:
    branches: ["main"]

permissions:
  contents: read

jobs:
  clonecfg:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - uses: OWNER_NAME/clonecfg@REVISION
        with:
          against: auto
