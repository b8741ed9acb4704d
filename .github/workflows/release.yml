# Builds the files of a release. For a tag, it attaches them to a draft release. It uploads to no registry.
# `python3 bench/install.py` runs the steps of `build` and `finish` for Linux, and installs what they make.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  CARGO_PROFILE: release

jobs:
  build:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    env:
      TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
      # What `clonecfg init --ci` pins.
      CLONECFG_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      CLONECFG_REVISION: ${{ github.sha }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --quiet -r release/requirements.txt
      - run: python release/build.py --tag "$TAG" --profile "$CARGO_PROFILE" --out "$RUNNER_TEMP/dist"
      - name: Run what was built
        run: |
          python -m pip install --no-index --find-links "$RUNNER_TEMP/dist" clonecfg
          clonecfg scan --no-cache docs/examples/shop
      - uses: actions/upload-artifact@v6
        with:
          name: part-${{ matrix.runner }}
          path: ${{ runner.temp }}/dist

  finish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          pattern: part-*
          merge-multiple: true
          path: ${{ runner.temp }}/dist
      - run: bash release/finish.sh "$RUNNER_TEMP/dist"
      - uses: actions/upload-artifact@v6
        with:
          name: release
          path: ${{ runner.temp }}/dist
      - name: Draft the release
        if: github.ref_type == 'tag'
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes "$RUNNER_TEMP"/dist/*
