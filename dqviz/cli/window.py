"""Opens the window, or says what the machine lacks for it. Qt itself would abort, naming the wrong library."""

import ctypes
import os
import socket
import sys

from dqviz.cli.arguments import COMMANDS
from dqviz.formats.errors import UsageError
from dqviz.formats.source import Source

# Each library that Qt or Graphviz loads from the system, with its Debian package.
_FOR_QT = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libXext.so.6": "libxext6",
    "libXrender.so.1": "libxrender1",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_WITHOUT_DISPLAY = (
    "Run it in a desktop session, over 'ssh -X', or as 'xvfb-run dqviz'.\n"
    "The commands in 'dqviz --help', such as 'dqviz solve FILE', need no display."
)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_packages(platform: str) -> list[str]:
    if sys.platform != "linux":
        return []
    needed = _FOR_QT | _FOR_X11 if platform == "xcb" else _FOR_QT
    return [package for library, package in needed.items() if not _loads(library)]


def missing_libraries_advice(platform: str) -> str:
    packages = missing_packages(platform)
    if not packages:
        return ""
    return (
        "Qt and Graphviz need system libraries that are not installed. On Debian or Ubuntu, run:\n"
        f"  sudo apt-get install {' '.join(packages)} fonts-dejavu-core"
    )


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _wayland_answers() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.path.join(os.environ.get("XDG_RUNTIME_DIR", "/"), name))
        except OSError:
            return "WAYLAND_SOCKET" in os.environ
    return True


def _obstacle() -> str:
    if sys.platform != "linux":
        return ""
    platform, wayland = os.environ.get("QT_QPA_PLATFORM"), os.environ.get("WAYLAND_DISPLAY")
    if (platform == "wayland" or (wayland and not platform)) and _wayland_answers():
        platform = "wayland"
    elif platform == "wayland" or (wayland and not platform and not os.environ.get("DISPLAY")):
        return f"the Wayland display {wayland or 'wayland-0'} does not answer.\n{_WITHOUT_DISPLAY}"
    platform = platform or "xcb"
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        return f"there is no display to open the window on.\n{_WITHOUT_DISPLAY}"
    if advice := missing_libraries_advice(platform):
        return advice
    if platform == "xcb" and not _x_server_answers():
        return f"the display {os.environ['DISPLAY']} does not answer.\n{_WITHOUT_DISPLAY}"
    return ""


def open_window(files: list[str], specification: str = "") -> int:
    if files and files[0].isalpha() and not os.path.exists(files[0]):
        raise UsageError(f"{files[0]!r} is neither a file nor a command ({', '.join(COMMANDS)})")
    if obstacle := _obstacle():
        print(f"dqviz: {obstacle}", file=sys.stderr)
        return 1
    from dqviz.gui.application import run

    return run([Source.load(file, specification) for file in files] if specification else files)
