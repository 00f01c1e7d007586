# Sourced by the other scripts. `ensure_venv [EXTRAS]` makes .venv if need be and installs the
# project into it, again whenever pyproject.toml has changed or the checkout has moved.
venv="$root/.venv"

ensure_venv() {
    extras=${1:-}
    stamp="$venv/.installed-${extras:-base}"
    state="$root $(cksum < "$root/pyproject.toml")"
    [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$state" ] && return 0
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        for python in ${PYTHON:-python3 python python3.13 python3.12 python3.11} ""; do
            "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
        done
        if [ -z "$python" ]; then
            echo "lacesat needs Python 3.11 or later; set PYTHON if it is not on the PATH" >&2
            exit 2
        fi
        "$python" -m venv --clear "$venv" >&2
    fi
    echo "lacesat: installing into .venv" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --editable "$root${extras:+[$extras]}" >&2 </dev/null
    echo "$state" | tee "$venv/.installed-base" > "$stamp"
}
