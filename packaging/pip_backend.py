"""Builds the package for pip (PEP 517) with CMake and the standard library alone.

The wheel holds the C library and the program. They use the system's GSL, HDF5, FFTW and libyaml, so
it serves only machines like the one that built it. CMAKE_ARGS holds further options for CMake."""
import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall(r"project\(linksim VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0]
STEM = f"linksim-{VERSION}"
SOURCES = ["CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "channel", "cmake", "core",
           "docs", "examples", "packaging", "phy", "plots", "python", "results", "scenarios", "sim"]


def _metadata() -> bytes:
    lines = ["Metadata-Version: 2.1", "Name: linksim", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"License: {PROJECT['license']['text']}",
             f"Requires-Python: {PROJECT['requires-python']}",
             *(f"Requires-Dist: {needed}" for needed in PROJECT["dependencies"])]
    for extra, needs in PROJECT["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}",
                  *(f'Requires-Dist: {needed}; extra == "{extra}"' for needed in needs)]
    return "\n".join([*lines, ""]).encode()


def _compile() -> tuple[bytes, bytes]:
    """The library and the program."""
    advice = "docs/install.md lists the compiler and the libraries that linksim needs."
    if not shutil.which("cmake"):
        raise SystemExit(f"CMake is not installed. {advice}")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    with tempfile.TemporaryDirectory() as folder:
        for arguments in (["-S", str(ROOT), "-B", folder, "-DLINKSIM_MPI=OFF",
                           *shlex.split(os.environ.get("CMAKE_ARGS", ""))],
                          ["--build", folder, "--parallel", jobs]):
            if subprocess.run(["cmake", *arguments]).returncode:
                raise SystemExit(f"CMake failed, as it says above. {advice}")
        return Path(folder, "liblinksim.so.1").read_bytes(), Path(folder, "linksim").read_bytes()


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"{STEM}.dist-info"
    library, program = _compile()
    programs = {"linksim/liblinksim.so.1": library, f"{STEM}.data/scripts/linksim": program}
    files = {f"linksim/{path.name}": path.read_bytes()
             for path in sorted((ROOT / "python/linksim").iterdir())
             if path.suffix in (".py", ".typed")} | programs
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: linksim\nRoot-Is-Purelib: false\nTag: {tag}\n".encode())
    records = "".join(_record(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()
    path = Path(wheel_directory, f"{STEM}-{tag}.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name in programs else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory, f"{STEM}.tar.gz")
    with tarfile.open(path, "w:gz") as archive, tempfile.NamedTemporaryFile(buffering=0) as metadata:
        for name in SOURCES:
            archive.add(ROOT / name, f"{STEM}/{name}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
        metadata.write(_metadata())
        archive.add(metadata.name, f"{STEM}/PKG-INFO")
    return path.name
