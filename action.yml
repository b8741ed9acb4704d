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
    description: "`auto` for the commit that the event's change started from, or a revision such as origin/main. Without it, the repository needs a baseline from `clonecfg baseline update`"
    default: ""
  fail-on:
    description: What fails the step, as for `--fail-on`, separated by commas
    default: ""
  arguments:
    description: More arguments, one on each line, such as `--report=sarif=clones.sarif`
    default: ""
  comment:
    description: "`true` keeps one comment on the pull request up to date. It needs the permission `pull-requests: write`"
    default: "false"
  token:
    description: The token that writes the comment
    default: ${{ github.token }}

# Every value reaches a script through `env`. One that was written into a script would be run as code.
runs:
  using: composite
  steps:
    - name: Look for a released clonecfg
      id: download
      shell: bash
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
      run: bash "$GITHUB_ACTION_PATH/action/download.sh"

    - name: Look for an earlier build
      id: restore
      if: steps.download.outputs.installed != 'true'
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/clonecfg
        key: ${{ steps.download.outputs.cache-key }}

    - name: Build clonecfg
      id: build
      if: steps.download.outputs.installed != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/build.sh"

    # Now, because the cache action would save nothing at the end of a job whose gate failed.
    - name: Keep the build
      if: steps.build.outputs.built == 'true' && steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/clonecfg
        key: ${{ steps.download.outputs.cache-key }}

    - name: Run clonecfg
      shell: bash
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_AGAINST: ${{ inputs.against }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_ARGUMENTS: ${{ inputs.arguments }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_TOKEN: ${{ inputs.token }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
        PULL_NUMBER: ${{ github.event.pull_request.number }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        PULL_BASE_BRANCH: ${{ github.event.pull_request.base.ref }}
        PUSH_BEFORE: ${{ github.event.before }}
        QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
      run: bash "$GITHUB_ACTION_PATH/action/run.sh"
