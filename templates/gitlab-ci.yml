# To refresh regularly, add a pipeline schedule for the default branch. Store an access token with the scope "api"
# as the masked and protected variable PEGBOARD_FORGE_TOKEN. Its role must be Developer, or to merge Maintainer.
#
# Optional CI/CD variables, so that this file needs no edit:
#   PEGBOARD_MERGE                         "true" lets updates merge themselves
#   PEGBOARD_SHARDS                        "true" splits a large refresh into four jobs
#   PEGBOARD_PAGES                         "true" deploys a project that is not public to Pages
#   GITHUB_TOKEN, OPENVSX_TOKEN            tokens for those services
#   NETRC, of the type File                the text of a .netrc file with logins for downloads
#   PEGBOARD_TOKEN_artifacts_example_com   a bearer token for artifacts.example.com
#   PEGBOARD_PACKAGE                       the path or address of another tarball than the one in .pegboard/

variables:
  PEGBOARD_CACHE: $CI_PROJECT_DIR/.cache/pegboard

default:
  image: node:24
  before_script:
    - bash .pegboard/install.sh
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

diff:
  stage: test
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables: { GIT_DEPTH: '0' }
  script:
    - pegboard diff . --since "$CI_MERGE_REQUEST_DIFF_BASE_SHA" > changes.txt
    - cat changes.txt
  artifacts:
    expose_as: What changes for editors
    paths: [changes.txt]

# GitLab takes no variable for the number of shards.
shard:
  stage: build
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" && $PEGBOARD_SHARDS
  parallel: 4
  script:
    - pegboard refresh . --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --parts refresh-parts
  after_script:
    - bash .pegboard/trim-cache.sh
  artifacts:
    when: always
    paths: [refresh-parts]
    expire_in: 1 day

# A source that fails turns the pipeline red, but the other updates are still proposed.
refresh:
  stage: deploy
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
      when: always
  resource_group: refresh
  script:
    - pegboard refresh . ${PEGBOARD_SHARDS:+--missing} --parts refresh-parts || status=$?
    - if [ "${PEGBOARD_MERGE:-}" = true ]; then merge=--merge; fi
    - pegboard propose . --parts refresh-parts ${merge:-}
    - exit "${status:-0}"
  after_script:
    - bash .pegboard/trim-cache.sh

pages:
  stage: deploy
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE != "schedule"
  resource_group: pages
  script:
    - |
      if [ "$CI_PROJECT_VISIBILITY" != public ] && [ "${PEGBOARD_PAGES:-}" != true ]; then
        echo "Without access control a Pages site is public, and so would be your own archives. If you mean that, or the site has access control, set the variable PEGBOARD_PAGES to true."
        exit 1
      fi
    # An archive that cannot be had must not hold up a block.
    - pegboard build . --keep-going --revision "$CI_COMMIT_SHA" --out public --base-url "$CI_PAGES_URL" || touch incomplete
    - test -f public/pegboard-manifest.json
    - bash .pegboard/trim-cache.sh public
  artifacts:
    paths: [public, incomplete]

# Pages deploys only a job that succeeds, so another one turns the pipeline red.
complete:
  stage: deploy
  needs: [pages]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE != "schedule"
  inherit: { default: [image] }
  script:
    - if [ -e incomplete ]; then echo "Some releases were left out. The log of the job pages names them."; exit 1; fi
