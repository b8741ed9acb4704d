clonecfg:
  image: rust:1.95
  needs: []
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH
  variables:
    GIT_DEPTH: 0
  cache:
    key: clonecfg
    paths: [.clonecfg-install]
    when: always
  before_script:
    # From another folder, so that the project's rust-toolchain.toml does not apply.
    - root=$PWD/.clonecfg-install
    - (cd / && cargo install --locked --root "$root" --git REPOSITORY_URL --rev REVISION clonecfg)
    - export PATH="$root/bin:$PATH"
  script:
    - |
      if [ "$CI_PIPELINE_SOURCE" = merge_request_event ]; then
        # Only merged results and merge trains have the first: the commit that they merged into.
        base=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}
      elif [ "$CI_COMMIT_BRANCH" != "$CI_DEFAULT_BRANCH" ] && [ "$CI_COMMIT_REF_PROTECTED" != true ]; then
        base=origin/$CI_DEFAULT_BRANCH
      elif echo "$CI_COMMIT_BEFORE_SHA" | grep -q '[1-9a-f]'; then
        base=$CI_COMMIT_BEFORE_SHA
        git cat-file -e "$base" || git fetch origin "$base"
      elif [ "$CI_PIPELINE_SOURCE" = push ] && [ "$CI_COMMIT_BRANCH" != "$CI_DEFAULT_BRANCH" ]; then
        base=origin/$CI_DEFAULT_BRANCH
      else
        base=$(git rev-parse --quiet --verify HEAD^ || echo HEAD)
      fi
    # Code Quality needs every copy. The verdict comes from the next line.
    - clonecfg scan --against "$base" --fail-on new,grown --format gitlab --output code-quality.json || true
    - clonecfg diff --against "$base"
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
