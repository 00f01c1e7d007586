# Sourced by the other scripts. `ensure_venv [EXTRAS]` makes .venv if need be and installs the
# project into it, again whenever pyproject.toml has changed or the checkout has moved.
venv="$root/.venv"

# The versions of pyproject.toml. OR-Tools has no wheel for 3.15, nor Numba for 3.14 on an Intel Mac.
is_supported() {
    "$1" -c 'import platform, sys
newest = 13 if (sys.platform, platform.machine()) == ("darwin", "x86_64") else 14
sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, newest))' 2>/dev/null
}

pick_python() {
    if [ -n "${PYTHON:-}" ]; then
        set -- "$PYTHON"
    else
        set -- python3 python python3.14 python3.13 python3.12 python3.11
    fi
    for python; do
        is_supported "$python" && return 0
    done
    echo "lacesat needs Python 3.11 to 3.14 (3.13 on an Intel Mac), as its solvers have wheels" \
        "for no other. It tried: $*. Set PYTHON to one that fits." >&2
    exit 2
}

ensure_venv() {
    extras=${1:-}
    stamp="$venv/.installed-${extras:-base}"
    state="$root $(cksum < "$root/pyproject.toml")"
    [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$state" ] && return 0
    if ! is_supported "$venv/bin/python" || ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        pick_python
        "$python" -m venv --clear "$venv" >&2
    fi
    echo "lacesat: installing into .venv" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --editable "$root${extras:+[$extras]}" >&2 </dev/null
    echo "$state" | tee "$venv/.installed-base" > "$stamp"
}
