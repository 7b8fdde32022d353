#!/usr/bin/env bash
# Build a voice in English and export it. A second run skips what is up to date.
set -euo pipefail
usage="usage: run.sh CORPUS VOICE_DIR [options of vb build]"
corpus=${1:?$usage}
voice=${2:?$usage}
shift 2

[ -e "$voice/voice.toml" ] || vb init "$voice" --language en --corpus "$corpus"
vb build "$voice" "$@"
vb export "$voice" --format festival -o "$voice/export/festival"
vb export "$voice" --format flite -o "$voice/export/voice.flitevox"
