# Sourced by the other scripts. `ensure_venv [EXTRAS]` makes .venv if need be and installs the
# project into it, again whenever pyproject.toml has changed or the checkout has moved.
venv="$root/.venv"
# The libraries are installed uncompiled, so Python must be free to keep what it compiles in .venv.
unset PYTHONDONTWRITEBYTECODE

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

# Each installer's arguments are those of `pip install`.
with_uv() {
    command -v uv >/dev/null || return 1
    echo "lacesat: installing its libraries into .venv with uv, once; that takes some seconds" >&2
    uv pip install --quiet --python "$venv/bin/python" ${extras:+--compile-bytecode} "$@" && return 0
    echo "lacesat: uv has failed, so pip takes over" >&2
    return 1
}

with_pip() {
    echo "lacesat: installing its libraries into .venv with pip, once; that takes half a minute" \
        "or more" >&2
    # Compiling every module of every library would take as long again. Python compiles those that
    # are used, on first use. The extras are for tests and benchmarks, which should not pay for it.
    [ -n "$extras" ] || set -- --no-compile "$@"
    set -- install --quiet --disable-pip-version-check "$@"
    if "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        "$venv/bin/python" -m pip "$@"
    elif [ -n "${python:-}" ] && "$python" -m pip --python "$venv/bin/python" --version >/dev/null 2>&1; then
        "$python" -m pip --python "$venv/bin/python" "$@"  # spares the venv a pip of its own
    else
        "$venv/bin/python" -m ensurepip >/dev/null && "$venv/bin/python" -m pip "$@"
    fi
}

ensure_venv() {
    extras=${1:-}
    stamp="$venv/.installed-${extras:-base}"
    state="$root $(cksum < "$root/pyproject.toml")"
    [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$state" ] && return 0
    python=
    if ! is_supported "$venv/bin/python"; then
        pick_python
        echo "lacesat: making .venv with $python" >&2
        "$python" -m venv --clear --without-pip "$venv" >&2
    fi
    set -- --editable "$root${extras:+[$extras]}"
    { with_uv "$@" || with_pip "$@"; } >&2 </dev/null || {
        echo "lacesat: the installation has failed; the same command tries again" >&2
        exit 2
    }
    for each in base "${extras:-base}" $(IFS=,; echo $extras); do  # so `test,lint` also serves for `test`
        echo "$state" > "$venv/.installed-$each"
    done
    echo "lacesat: installed" >&2
}
