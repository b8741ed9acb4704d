name: clonecfg
description: Fail on duplication that was added since the baseline, and annotate it

inputs:
  command:
    description: "`diff` for the gate, or `scan` for every group"
    default: diff
  paths:
    description: Files and folders to scan, one on each line
    default: .
  against:
    description: A git revision to compare with instead of the baseline file; it needs the history
    default: ""
  fail-on:
    description: What fails the step, from new, grown, drifted and any, separated by commas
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
