"""Why the window cannot open on this system, and what to install. Imports nothing of Qt."""

import ctypes
import os
import sys

# The libraries that the Qt wheels need on Linux, each with its (Debian, Fedora) package.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL"),
    "libGL.so.1": ("libgl1", "mesa-libGL"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
}


def has_no_display() -> bool:
    """Say whether this is Linux with neither X11 nor Wayland, and no other platform chosen."""
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform == "linux" and not any(map(os.environ.get, variables))


def explain_failure(cause: str) -> str:
    """Return the message for a window that cannot open: the cause, and what to do about it."""
    lines = [f"transdist cannot open its window: {cause}."]
    if advice := install_advice(QT_LIBRARIES | X11_LIBRARIES):
        lines.append(advice)
    if cause.endswith("display") and sys.platform == "linux":
        lines.append("Start it from a desktop session, or connect with ssh -X.")
    elif not advice:
        lines.append("Install Qt again: python -m pip install --force-reinstall PySide6-Essentials")
    lines.append("Without a window, use the command line: transdist-cli --help")
    return "\n".join(lines)


def install_advice(libraries: dict[str, tuple[str, str]]) -> str:
    """Return a sentence on which of these libraries to install, or "" if none is missing."""
    is_linux = sys.platform == "linux"
    missing = [name for name in libraries if is_linux and not _can_load(name)]
    if not missing:
        return ""
    debian_packages, fedora_packages = zip(*(libraries[name] for name in missing), strict=True)
    debian = " ".join(dict.fromkeys(debian_packages))
    fedora = " ".join(dict.fromkeys(fedora_packages))
    return f"This system lacks {', '.join(missing)}: apt install {debian}, or dnf install {fedora}"


def _can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
