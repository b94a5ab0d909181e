# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Debian's modules belong to its own Python, which need not be the first on the path.
python=python3
if command -v apt-get >/dev/null; then python=/usr/bin/python3; fi

program_packages=(gcc libc6-dev make cmake pkg-config libgsl-dev libhdf5-dev libyaml-dev
    libfftw3-dev gnuplot-nox fonts-liberation)
example_packages=(python3-numpy python3-h5py python3-sklearn)
# shellcheck disable=SC2034
test_packages=(libcmocka-dev librandom123-dev libopenmpi-dev openmpi-bin "${example_packages[@]}"
    python3-pytest python3-xarray python3-netcdf4 python3-jsonschema python3-yaml locales time poppler-utils)

# shellcheck disable=SC2034
bench_packages=(libsleef-dev libitpp-dev g++ binutils)

# Whether something other than the Debian package of that name does its job.
is_usable() {
    case $1 in
    gcc | libc6-dev) echo '#include <stdio.h>' | "${CC:-cc}" -E - ;;
    gnuplot-nox) command -v gnuplot ;;
    fonts-*) ! command -v dpkg-query || fc-match Arial | grep -E 'Arial|Arimo|Liberation' ;;
    poppler-utils) command -v pdftotext ;;
    texlive-latex-base) command -v pdflatex ;;
    libgsl-dev) pkg-config --exists gsl ;;
    libhdf5-dev) pkg-config --exists hdf5 || command -v h5cc ;;
    libfftw3-dev) pkg-config --exists fftw3f ;;
    libyaml-dev) pkg-config --exists yaml-0.1 ;;
    libcmocka-dev) pkg-config --exists cmocka ;;
    librandom123-dev) echo '#include <Random123/philox.h>' | "${CC:-cc}" -E - ;;
    libopenmpi-dev) command -v mpicc ;;
    openmpi-bin) command -v mpirun ;;
    python3-netcdf4) "$python" -c 'import netCDF4' ;;
    python3-venv) "$python" -c 'import ensurepip' ;;
    python3-* | mypy | flake8) "$python" -c "import ${1#python3-}" ;;
    locales) command -v localedef && test -d /usr/share/i18n/locales ;;
    time) type -P time ;;
    *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "Please run this as root, then try again: $*" >&2
        exit 1
    fi
}

apt_install() {
    quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@"
}

need_packages() {
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || is_usable "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    if ! command -v apt-get >/dev/null; then
        echo "Please install your system's equivalents of these Debian packages: ${missing[*]}" >&2
        exit 1
    fi
    echo "Installing Debian packages, as root: ${missing[*]}" >&2
    (as_root apt-get update -qq) >&2 || echo "Going on with the old package lists." >&2
    apt_install "${missing[@]}"
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        printf '%s\n' "$output" >&2
        exit 1
    }
}

# build FOLDER 'TARGET...' [CMAKE OPTION]...
build() {
    local folder=$root/$1 targets
    read -ra targets <<<"$2"
    shift 2
    [[ -x $folder/linksim ]] || echo "Building in $folder" >&2
    if (($#)) || [[ ! -f $folder/Makefile && ! -f $folder/build.ninja ]]; then
        quietly cmake -S "$root" -B "$folder" "$@"
    fi
    quietly cmake --build "$folder" --target "${targets[@]}" --parallel "$(getconf _NPROCESSORS_ONLN)"
}

build_program() {
    need_packages "${program_packages[@]}"
    build build 'linksim library'
}
