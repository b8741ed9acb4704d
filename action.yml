name: clonecfg
description: Fail on duplication that a change adds, and annotate it

inputs:
  command:
    description: "`diff` for the gate, or `scan` for every group"
    default: diff
  paths:
    description: Files and folders to scan, one on each line
    default: .
  against:
    description: The branch to compare with, such as origin/main, which needs fetch-depth 0. Without it, the repository needs a baseline from `clonecfg baseline update`
    default: ""
  fail-on:
    description: What fails the step, from new, grown, drifted, resolved and any, separated by commas
    default: ""
  arguments:
    description: More arguments, one on each line, such as `--report=sarif=clones.sarif`
    default: ""

runs:
  using: composite
  steps:
    - name: Install clonecfg
      shell: bash
      # From the action's own folder, so that the project's rust-toolchain.toml does not apply.
      run: |
        cd "$GITHUB_ACTION_PATH"
        cargo install --locked --path . --root "$RUNNER_TEMP/clonecfg"

    - name: Fetch the commits before this one
      if: inputs.against == ''
      shell: bash
      # With one commit, nothing tells a new copy from its original. clonecfg warns if this fails.
      run: |
        if [ "$(git rev-parse --is-shallow-repository 2>/dev/null)" = true ]; then
          git fetch --quiet --no-tags --deepen=50 origin "$(git rev-parse HEAD)" || true
        fi

    - name: Run clonecfg
      shell: bash
      # An input that was written into the script would be run as code.
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_AGAINST: ${{ inputs.against }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_ARGUMENTS: ${{ inputs.arguments }}
      run: |
        words=("$INPUT_COMMAND" --format=github "--report=markdown=$GITHUB_STEP_SUMMARY")
        add_lines() {
          while IFS= read -r line; do
            if [ -n "$line" ]; then words+=("$line"); fi
          done <<< "$1"
        }
        if [ -n "$INPUT_AGAINST" ]; then words+=("--against=$INPUT_AGAINST"); fi
        if [ -n "$INPUT_FAIL_ON" ]; then words+=("--fail-on=$INPUT_FAIL_ON"); fi
        add_lines "$INPUT_ARGUMENTS"
        words+=(--)
        add_lines "$INPUT_PATHS"
        "$RUNNER_TEMP/clonecfg/bin/clonecfg" "${words[@]}"
