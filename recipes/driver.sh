# The stages of every recipe. Each run.sh sources this file, which reads the settings.sh beside it.
set -euo pipefail

recipe=$(dirname "$0")
language=''
corpus_name=''
exports=festival
import_options=()
build_options=()
# shellcheck source=template/settings.sh
. "$recipe/settings.sh"

usage() {
    local corpus_word=CORPUS fetches="CORPUS is needed until VOICE_DIR has recordings."
    if [ -n "$corpus_name" ]; then
        corpus_word="[CORPUS]"
        fetches="With no CORPUS, a new voice is built from \`vb fetch $corpus_name\`."
    fi
    cat <<END
usage: $0 [--stage N] [--stop-stage N] $corpus_word VOICE_DIR [options of vb build]

Builds a voice in VOICE_DIR, exports it, and writes its figures to VOICE_DIR/RESULTS.md.
$fetches
A second run skips what is up to date.

  --stage N        the first stage to run  [default: 1]
  --stop-stage N   the last stage to run  [default: 8]
  --language CODE  a code from \`vb languages\`  [default: ${language:-that of VOICE_DIR, or grapheme}]

  1 data      fetch the corpus and copy it in
  2 check     list what is wrong with the recordings and their text
  3 label     align the phones with the audio
  4 prosody   learn phrasing, rhythm and intonation
  5 train     grow the spectrum trees
  6 evaluate  score the held-out sentences and write report.html
  7 export    write the voice to VOICE_DIR/export, for: $exports
  8 test      speak the held-out sentences in the real engines and write RESULTS.md

Options such as --preset fast, --jobs 2 and --until label go after VOICE_DIR.
END
}

refuse() {
    echo "error: $1" >&2
    echo "\`$0 --help\` gives the usage." >&2
    exit 2
}

first=1 last=8 until='' places=() passed=()
while [ $# -gt 0 ]; do
    case $1 in
        -h | --help) usage && exit ;;
        --stage=* | --stop[-_]stage=* | --until=* | --language=*)
            set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
        --stage) first=${2-} ;;
        --stop[-_]stage) last=${2-} ;;
        --until) until=${2-} ;;
        --language) language=${2-} ;;
        *)
            if [[ $1 == -* || ${#passed[@]} -gt 0 ]]; then passed+=("$1"); else places+=("$1"); fi
            shift && continue ;;
    esac
    [ $# -gt 1 ] || refuse "$1 needs a value."
    shift 2
done
build_options+=(${passed[@]+"${passed[@]}"})

[[ $first == [1-8] && $last == [1-8] ]] || refuse "a stage is a number from 1 to 8."
[ "$first" -le "$last" ] || refuse "--stage $first comes after --stop-stage $last."
case ${#places[@]} in
    1) corpus='' voice=${places[0]} ;;
    2) corpus=${places[0]} voice=${places[1]} ;;
    *) refuse "name VOICE_DIR, or CORPUS and VOICE_DIR, before the options of vb build." ;;
esac
[ -n "$voice" ] || refuse "VOICE_DIR is empty."
command -v vb >/dev/null || refuse "vb is not on the PATH. In a checkout: . .venv/bin/activate"

# The stage in which --until ends the build. A voice that is trained is still exported.
case $until in
    import | language | split | text) reach=2 ;;
    analysis | label) reach=3 ;;
    prosody) reach=4 ;;
    train | voice) reach=5 ;;
    evaluate | report | '') reach=6 ;;
    *) refuse "vb build has no stage $until." ;;
esac

# Whether stage $1 is to run. If so, announce it as $2.
stage() {
    [[ $1 -ge $first && $1 -le $last ]] || return 1
    [[ $1 -le $reach || $reach -eq 6 || ($1 -eq 7 && $reach -eq 5) ]] || return 1
    echo "Stage $1: $2" >&2
    current=$1
}

build() {
    local goal=$1
    if [[ -n $until && $current -eq $reach ]]; then goal=$until; fi
    vb build "$voice" --until "$goal" ${build_options[@]+"${build_options[@]}"}
}

check_language() {
    local found
    found=$(vb status "$voice" | sed -n '1s/.*: language \([^,]*\),.*/\1/p')
    [[ -n $language && $found != "$language" ]] || return 0
    local cause="$voice/voice.toml has the language $found, and this recipe is for $language."
    [ -e "$voice/etc/txt.done.data" ] || refuse "$cause Change it there, or add --language $found."
    echo "warning: $cause" >&2
}

take_data() {
    if [ -e "$voice/voice.toml" ]; then check_language; fi
    if [[ -z $corpus && ! -e $voice/etc/txt.done.data ]]; then
        [ -n "$corpus_name" ] || refuse "this recipe has no corpus of its own: give CORPUS."
        corpus=$(vb fetch "$corpus_name")
    fi
    for own in "$voice" "$voice/etc" "$voice/etc/txt.done.data"; do
        if [[ $corpus -ef $own && -e $voice/etc/txt.done.data ]]; then corpus=''; fi
    done
    set -- ${import_options[@]+"${import_options[@]}"}
    if [ ! -e "$voice/voice.toml" ]; then
        if [[ ! -e ${corpus:-$voice}/etc/voice.defs ]]; then language=${language:-grapheme}; fi
        vb init "$voice" --language "$language" ${corpus:+--corpus "$corpus"} "$@"
    elif [ -n "$corpus" ]; then
        vb import "$voice" "$corpus" "$@"
    fi
}

# What an export was made from, and which of its files are still there. The utterances count too,
# since a held-out one's labels are exported but leave voice.vb as it was.
export_stamp() {
    vb --version
    (cd "$voice" && find . -maxdepth 1 -type f ! -name RESULTS.md ! -name report.html \
        -exec cksum build/split/recordings.json build/prosody/utterances.jsonl {} + |
        LC_ALL=C sort) 2>/dev/null || true
    (cd "$voice/export" && find "$1" -type f | LC_ALL=C sort) 2>/dev/null || true
}

export_as() {
    local name=$1 stamp=$voice/build/exported-$1.txt
    if [ "$1" = flite ]; then name=voice.flitevox; fi
    if [[ -e $stamp && $(export_stamp "$name") == "$(cat "$stamp")" ]]; then
        echo "$1: up to date" >&2
    else
        local command=(vb export "$voice" --format "$1" -o "$voice/export/$name")
        if ! "${command[@]}"; then
            echo "To give it other options, run it yourself:$(printf ' %q' "${command[@]}")" >&2
            exit 1
        fi
        export_stamp "$name" >"$stamp"
    fi
}

if stage 1 data; then take_data; fi
if stage 2 check; then
    build text
    if [ "$reach" -gt 2 ]; then vb check "$voice"; fi
fi
if stage 3 label; then build label; fi
if stage 4 prosody; then build prosody; fi
if stage 5 train; then build train; fi
if stage 6 evaluate; then build report; fi
if stage 7 export; then
    for format in $exports; do export_as "$format"; done
fi
if stage 8 test; then
    expected=''
    if [ -e "$recipe/RESULTS.md" ]; then expected=$recipe/RESULTS.md; fi
    vb results "$voice" ${expected:+--expected "$expected"}
fi
