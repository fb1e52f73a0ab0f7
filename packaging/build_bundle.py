"""Builds dist/dqviz, a self-contained folder for Linux, and its archive. Run it as `./dev bundle`."""

import platform
import shutil
import subprocess
from pathlib import Path

import PyInstaller.__main__

from dqviz.version import __version__

ROOT = Path(__file__).resolve().parents[1]
BUNDLE = ROOT / "dist" / "dqviz"

DESKTOP_FILES = {
    "packaging/dqviz.desktop": "applications",
    "packaging/dqviz-mime.xml": "mime/packages",
    "packaging/org.dqviz.dqviz.metainfo.xml": "metainfo",
    "resources/icons/dqviz.svg": "icons/hicolor/scalable/apps",
}
# Imported by name at run time, where PyInstaller cannot see it.
HIDDEN_IMPORTS = ["dd.cudd", "dd.autoref", "dqviz.backends.oxidd_bdd", "gzip", "bz2", "lzma"]
HIDDEN_IMPORTS += [f"dqviz.cli.{path.stem}" for path in (ROOT / "dqviz" / "cli").glob("[a-z]*.py")]
# PyInstaller leaves these to the system. Each comes after those that it needs.
FALLBACK_LIBRARIES = ["libxcb.so.1", "libGLdispatch.so.0", "libGLX.so.0", "libGL.so.1", "libEGL.so.1"]
# Development tools and optional extras that happen to be installed.
EXCLUDED = ["distributed", "dask", "pytest", "_pytest", "hypothesis", "mypy", "numpy", "tkinter", "pygments", "rich"]


def system_path(library: str) -> str:
    listing = subprocess.run(["/sbin/ldconfig", "-p"], capture_output=True, text=True, check=True).stdout
    return next(line.split()[-1] for line in listing.splitlines() if line.split()[:1] == [library] and "64" in line)


def main() -> None:
    arguments = ["--noconfirm", "--name=dqviz", f"--paths={ROOT}", f"--distpath={BUNDLE.parent}", "--log-level=WARN"]
    arguments += [f"--workpath={ROOT / 'build'}", f"--specpath={ROOT / 'build'}"]
    arguments += [f"--add-data={ROOT / 'resources'}:dqviz_resources", f"--add-data={ROOT / 'docs'}:dqviz_manual"]
    arguments += [f"--hidden-import={name}" for name in HIDDEN_IMPORTS]
    arguments += [f"--exclude-module={name}" for name in EXCLUDED]
    arguments += [f"--runtime-hook={ROOT / 'packaging' / 'fallback_libraries.py'}"]
    PyInstaller.__main__.run([*arguments, str(ROOT / "packaging" / "bundle_main.py")])
    (BUNDLE / "_internal" / "fallback").mkdir()
    for number, library in enumerate(FALLBACK_LIBRARIES):
        shutil.copy(system_path(library), BUNDLE / "_internal" / "fallback" / f"{number}-{library}")
    for source, folder in DESKTOP_FILES.items():
        (BUNDLE / "share" / folder).mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, BUNDLE / "share" / folder)
    name = BUNDLE.parent / f"dqviz-{__version__}-linux-{platform.machine()}"
    print(shutil.make_archive(str(name), "gztar", BUNDLE.parent, BUNDLE.name))


if __name__ == "__main__":
    main()
