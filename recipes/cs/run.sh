#!/usr/bin/env bash
# Build a voice in Czech and export it. A second run skips what is up to date.
set -euo pipefail
usage="usage: run.sh CORPUS VOICE_DIR [options of vb build]"
corpus=${1:?$usage}
voice=${2:?$usage}
shift 2

[ -e "$voice/voice.toml" ] || vb init "$voice" --language cs --corpus "$corpus"
vb build "$voice" "$@"
vb export "$voice" --format festival -o "$voice/export/festival"
