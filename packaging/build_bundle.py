"""Builds dist/dqviz, a self-contained folder for Linux, and its archive. Run it as `./dev bundle`."""

import platform
import shutil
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
HIDDEN_IMPORTS = ["dd.cudd", "dd.autoref", "gzip", "bz2", "lzma"]
HIDDEN_IMPORTS += [f"dqviz.cli.{path.stem}" for path in (ROOT / "dqviz" / "cli").glob("[a-z]*.py")]
# Development tools and optional extras that happen to be installed.
EXCLUDED = ["distributed", "dask", "pytest", "_pytest", "hypothesis", "mypy", "numpy", "tkinter", "pygments", "rich"]


def main() -> None:
    arguments = ["--noconfirm", "--name=dqviz", f"--paths={ROOT}", f"--distpath={BUNDLE.parent}", "--log-level=WARN"]
    arguments += [f"--workpath={ROOT / 'build'}", f"--specpath={ROOT / 'build'}"]
    arguments += [f"--add-data={ROOT / 'resources'}:dqviz_resources"]
    arguments += [f"--hidden-import={name}" for name in HIDDEN_IMPORTS]
    arguments += [f"--exclude-module={name}" for name in EXCLUDED]
    PyInstaller.__main__.run([*arguments, str(ROOT / "packaging" / "bundle_main.py")])
    for source, folder in DESKTOP_FILES.items():
        (BUNDLE / "share" / folder).mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, BUNDLE / "share" / folder)
    name = BUNDLE.parent / f"dqviz-{__version__}-linux-{platform.machine()}"
    print(shutil.make_archive(str(name), "gztar", BUNDLE.parent, BUNDLE.name))


if __name__ == "__main__":
    main()
