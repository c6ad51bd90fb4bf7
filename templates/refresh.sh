#!/usr/bin/env bash
# For a workflow that still calls this script: "shard I N" in each shard's job, and then "gather".
case $1 in
shard) exec pegboard refresh . --shard "$2/$3" --parts refresh-parts ;;
gather) exec pegboard refresh . --missing --parts refresh-parts ;;
esac
exit 2
