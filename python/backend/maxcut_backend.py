"""Builds the package, with the Go program inside, through the hooks of PEP 517 and PEP 660.

It needs no other package, so that pip can install from a checkout without an index.
"""

from __future__ import annotations

import argparse
import base64
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
PACKAGE = PROJECT / "src" / "maxcut"
# A source distribution carries the Go module in a folder of its own.
MODULE = PROJECT / "go" if (PROJECT / "go").is_dir() else PROJECT.parent
# The program is static, so one for Linux runs with any C library. Go sets the oldest macOS.
TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}
VERSION = re.findall(r'^__version__ = "(.+)"', (PACKAGE / "__init__.py").read_text("utf-8"), re.MULTILINE)[0]
NAME = f"maxcut-{VERSION}"
METADATA = f"""\
Metadata-Version: 2.2
Name: maxcut
Version: {VERSION}
Summary: An exact solver for Max-cut, QUBO and Ising problems, with proofs that anyone can check
Requires-Python: >=3.10
Classifier: Typing :: Typed
Provides-Extra: dimod
Requires-Dist: dimod>=0.12; extra == "dimod"
Project-URL: Documentation, https://github.com/maxcut/maxcut/blob/main/docs/python.md
Description-Content-Type: text/plain

Solves graphs and the models of dimod, Qiskit, Pyomo and PuLP exactly. The package carries the maxcut command.
""".encode()


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return build_for(None, wheel_directory)


def build_for(target: str | None, directory: str) -> str:
    """Builds the wheel for one of the TAGS, or with None for this machine, whatever it is."""
    files = {f"maxcut/{path.name}": path.read_bytes() for path in _package_files()}
    with tempfile.TemporaryDirectory() as folder:
        files[f"maxcut/{_program(target)}"] = _compile(Path(folder), target).read_bytes()
    return _write_wheel(directory, files, target)


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    _compile(PACKAGE, None)
    return _write_wheel(wheel_directory, {"maxcut.pth": os.fsencode(PACKAGE.parent) + b"\n"}, None)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    folders = _go("list", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}", "./cmd/maxcut")
    sources = [path for folder in folders.splitlines() if folder for path in sorted(Path(folder).iterdir())]
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for path in [PROJECT / "pyproject.toml", Path(__file__).resolve(), *_package_files()]:
            archive.add(path, f"{NAME}/{path.relative_to(PROJECT).as_posix()}")
        for path in [MODULE / "go.mod", MODULE / "go.sum", *sources]:
            if path.is_file() and not path.name.endswith("_test.go"):
                archive.add(path, f"{NAME}/go/{path.relative_to(MODULE).as_posix()}")
        info = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        info.size = len(METADATA)
        archive.addfile(info, io.BytesIO(METADATA))
    return f"{NAME}.tar.gz"


def _package_files() -> list[Path]:
    return [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed"]


def _go(*arguments: str, target: str | None = None) -> str:
    go = shutil.which("go")
    if go is None:
        raise SystemExit("Building maxcut needs Go on the PATH: see https://go.dev/dl. The wheel then runs without it.")
    if not (MODULE / "go.mod").is_file():
        raise SystemExit(f"There is no go.mod in {MODULE}. Build from a whole checkout, with pip 21.3 or later.")
    # Without cgo the program needs none of the system's libraries.
    system, _, architecture = (target or "").partition("/")
    environment = {**os.environ, "CGO_ENABLED": "0", "GOOS": system, "GOARCH": architecture, "GOWORK": "off"}
    if target is not None:  # it is for any processor of its kind, whatever this machine's settings are
        environment |= {"GOAMD64": "v1", "GOARM64": "v8.0"}
    command = [go, *arguments]
    return subprocess.run(command, cwd=MODULE, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def _program(target: str | None) -> str:
    return "bin/maxcut.exe" if (target.startswith("windows") if target else os.name == "nt") else "bin/maxcut"


def _version() -> str:
    """Returns that of the package, with the commit if this is a checkout."""
    if shutil.which("git") is None or not (MODULE / ".git").exists():
        return f"v{VERSION}"
    command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    commit = subprocess.run(command, cwd=MODULE, check=False, capture_output=True, text=True).stdout.strip()
    return f"v{VERSION}+{commit}".removesuffix("+")


def _compile(folder: Path, target: str | None) -> Path:
    command = _go("list", "-m").strip() + "/internal/command/cli"
    flags, output = f"-ldflags=-s -w -X {command}.packaged={_version()}", folder / _program(target)
    _go("build", "-buildvcs=false", flags, "-o", str(output), "./cmd/maxcut", target=target)
    return output


def _platform_tag() -> str:
    if sys.platform == "darwin":  # Python itself may be built for two architectures, and for older systems than Go
        return f"macosx_12_0_{platform.machine()}"
    return re.sub(r"[-.]", "_", sysconfig.get_platform())


def _write_wheel(directory: str, files: dict[str, bytes], target: str | None) -> str:
    platforms, info = TAGS[target] if target else _platform_tag(), f"{NAME}.dist-info"
    tag, tags = f"py3-none-{platforms}", "".join(f"Tag: py3-none-{one}\n" for one in platforms.split("."))
    files[f"{info}/METADATA"] = METADATA
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: maxcut\nRoot-Is-Purelib: false\n{tags}".encode()
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\nmaxcut = maxcut.__main__:main\n"
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{name},sha256={digest},{len(content)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    with zipfile.ZipFile(Path(directory, f"{NAME}-{tag}.whl"), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name.endswith(_program(target)) else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return f"{NAME}-{tag}.whl"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python/wheels", description="Builds wheels that need no Go to install.")
    parser.add_argument("targets", nargs="*", help=f"some of {', '.join(TAGS)}; by default all, and the source")
    parser.add_argument("--output", default=str(PROJECT / "dist"), help="the folder (default python/dist)")
    arguments = parser.parse_args()
    for target in set(arguments.targets) - TAGS.keys():
        parser.error(f"unknown target {target}")
    os.makedirs(arguments.output, exist_ok=True)
    for target in arguments.targets or TAGS:
        print(Path(arguments.output, build_for(target, arguments.output)), flush=True)
    if not arguments.targets:
        print(Path(arguments.output, build_sdist(arguments.output)))


if __name__ == "__main__":
    main()
