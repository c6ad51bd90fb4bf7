#!/usr/bin/env bash
# For a workflow that still calls this script, after "refresh.sh gather".
exec pegboard propose . --parts refresh-parts
