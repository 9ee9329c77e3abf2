"""Builds the wheel: the Python sources, and the shared library that the .NET SDK compiles.

This is a PEP 517 backend of our own so that pip needs no package index to build, as many clusters have none.
"""

import base64
import hashlib
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


class UnsupportedOperation(Exception):
    """Tells a build tool to go straight to the wheel."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("this folder does not build without the rest of the project; install from git")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    version = ElementTree.parse(ROOT / "src/Directory.Build.props").findtext(".//Version")
    tag = f"py3-none-{platform_tag()}"
    info = f"espalier-{version}.dist-info"
    package = HERE / "src/espalier"
    files = {f"espalier/{path.name}": path.read_bytes() for path in sorted(package.glob("*.py"))}
    files |= {f"espalier/{name}": content for name, content in publish_library().items()}
    files["espalier/py.typed"] = b""
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = metadata(f"{version}").encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: espalier\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel_name = f"espalier-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / wheel_name, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel_name


def platform_tag() -> str:
    """The library needs nothing but a glibc at least as new as the one that it is linked against."""
    libc, version = platform.libc_ver()
    if sys.platform != "linux" or libc != "glibc":
        raise SystemExit("Espalier for Python needs Linux with glibc.")
    major, minor = version.split(".")[:2]
    return f"manylinux_{major}_{minor}_{platform.machine()}"


def publish_library() -> dict[str, bytes]:
    if shutil.which("dotnet") is None:
        raise SystemExit("Building Espalier takes the .NET 10 SDK and a C linker. Its wheel needs neither.")
    with tempfile.TemporaryDirectory() as folder:
        # A build server would outlive this process, and hold open the pipes that pip waits on.
        publish = ["dotnet", "publish", "src/Espalier.Native", "-c", "Release", "--disable-build-servers"]
        subprocess.run([*publish, "-o", folder], cwd=ROOT, check=True)
        return {name: (Path(folder) / name).read_bytes() for name in ("libespalier.so", "espalier.h")}


def metadata(version: str) -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {version}",
        f"Summary: {project['description']}",
        f"License: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
        "Description-Content-Type: text/markdown",
    ]
    lines += [f"Requires-Dist: {dependency}" for dependency in project["dependencies"]]
    for extra, dependencies in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {dependency}; extra == "{extra}"' for dependency in dependencies]
    return "\n".join(lines) + "\n\n" + (ROOT / "docs/python.md").read_text(encoding="utf-8")


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    print(build_wheel(sys.argv[1]))
