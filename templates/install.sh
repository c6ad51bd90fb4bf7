#!/usr/bin/env bash
# Installs the command "pegboard", with exactly the dependencies that it was tested with. No install script runs.
set -euo pipefail
home=$(mktemp -d)
package=${PEGBOARD_PACKAGE:-$(dirname "$0")/pegboard.tgz}
[ -f "$package" ] || package=$home/$(npm pack --silent --ignore-scripts --pack-destination "$home" "$package")
tar -xzf "$package" -C "$home" --strip-components 1

cd "$home"
cp dist/dependencies.json package-lock.json
npm pkg delete scripts devDependencies
npm ci --ignore-scripts --no-audit --no-fund
npm link --ignore-scripts --no-audit --no-fund
