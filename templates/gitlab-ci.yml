# To refresh regularly, add a pipeline schedule for the default branch, and store a project access
# token with the api scope as the masked variable REFRESH_TOKEN.
#
# Optional CI/CD variables:
#   GITHUB_TOKEN, OPENVSX_TOKEN            tokens for those services
#   NETRC, of the type File                the text of a .netrc file with logins for downloads
#   PEGBOARD_TOKEN_artifacts_example_com   a bearer token for artifacts.example.com
#   PEGBOARD_PACKAGE                       the path or address of another tarball than the one in .pegboard/

variables:
  PEGBOARD_CACHE: $CI_PROJECT_DIR/.cache/pegboard

default:
  image: node:22
  before_script:
    - npm install --global --ignore-scripts --no-audit "${PEGBOARD_PACKAGE:-./.pegboard/pegboard.tgz}"
  cache:
    key: pegboard-$CI_JOB_NAME_SLUG
    paths: [.cache/pegboard]
    when: always

check:
  stage: test
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    # GitLab compares a merge request's report with that of its target branch.
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE != "schedule"
  script:
    - pegboard check . --format gitlab > gl-code-quality-report.json
  artifacts:
    reports:
      codequality: gl-code-quality-report.json

refresh:
  stage: build
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  # For a large registry, split the work:
  # parallel: 4
  script:
    - bash .pegboard/refresh.sh shard "${CI_NODE_INDEX:-1}" "${CI_NODE_TOTAL:-1}"
  after_script:
    - bash .pegboard/trim-cache.sh
  artifacts:
    when: always
    paths: [refresh-parts]
    expire_in: 1 day

# A source that fails turns the pipeline red, but the others' updates are still proposed.
propose:
  stage: deploy
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
      when: always
  resource_group: refresh
  script:
    - bash .pegboard/refresh.sh gather || status=$?
    - bash .pegboard/propose.sh lock refresh-report.md
    - exit "${status:-0}"
  after_script:
    - bash .pegboard/trim-cache.sh

pages:
  stage: deploy
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE != "schedule"
  resource_group: pages
  script:
    - pegboard build . --out public --base-url "$CI_PAGES_URL"
    - bash .pegboard/trim-cache.sh public
  artifacts:
    paths: [public]
