"""An application bundle in the user's own Applications folder, which starts this Python."""

import platform
import plistlib
import shlex
import shutil
import subprocess
from pathlib import Path

from .. import __version__
from .._core.errors import TransdistError
from ._identity import APPLICATION_ID, PROJECT_EXTENSION, PROJECT_TYPE_DESCRIPTION, icon_bytes

PLACE = "your Applications folder"

_PROJECT_TYPE = "org.transdist.project"
_REGISTER = Path(
    "/System/Library/Frameworks/CoreServices.framework/Frameworks/LaunchServices.framework"
    "/Support/lsregister"
)


def add(command: list[str]) -> Path:
    """Write the bundle that runs this command, and return its path."""
    bundle = _bundle()
    if bundle.exists() and not _is_ours(bundle):
        raise TransdistError(f"{bundle} is another program; rename it first")
    contents = {
        "Info.plist": plistlib.dumps(_info_plist()),
        "MacOS/transdist": f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n'.encode(),
        "Resources/transdist.icns": icon_bytes("icns"),
    }
    for name, content in contents.items():
        path = bundle / "Contents" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    (bundle / "Contents/MacOS/transdist").chmod(0o755)
    _register("-f", bundle)
    return bundle


def remove() -> bool:
    """Delete the bundle if it is ours, and say whether it was."""
    bundle = _bundle()
    if not _is_ours(bundle):
        return False
    _register("-u", bundle)
    shutil.rmtree(bundle)
    return True


def _bundle() -> Path:
    return Path.home() / "Applications" / "transdist.app"


def _is_ours(bundle: Path) -> bool:
    description = bundle / "Contents" / "Info.plist"
    return description.is_file() and APPLICATION_ID.encode() in description.read_bytes()


def _info_plist() -> dict[str, object]:
    document = {
        "CFBundleTypeName": PROJECT_TYPE_DESCRIPTION,
        "CFBundleTypeRole": "Editor",
        "CFBundleTypeIconFile": "transdist.icns",
        "LSHandlerRank": "Owner",
        "LSItemContentTypes": [_PROJECT_TYPE],
    }
    file_type = {
        "UTTypeIdentifier": _PROJECT_TYPE,
        "UTTypeDescription": PROJECT_TYPE_DESCRIPTION,
        "UTTypeConformsTo": ["public.data"],
        "UTTypeTagSpecification": {"public.filename-extension": [PROJECT_EXTENSION]},
    }
    return {
        "CFBundleName": "transdist",
        "CFBundleIdentifier": APPLICATION_ID,
        "CFBundleExecutable": "transdist",
        "CFBundleIconFile": "transdist.icns",
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": __version__,
        "CFBundleDocumentTypes": [document],
        "UTExportedTypeDeclarations": [file_type],
        "NSHighResolutionCapable": True,
        # macOS would otherwise start a script as an Intel program, which our wheels may not be.
        "LSArchitecturePriority": [platform.machine()],
    }


def _register(option: str, bundle: Path) -> None:
    """Register (-f) or unregister (-u) the bundle. Finder would notice it too, but only later."""
    if _REGISTER.exists():
        subprocess.run([_REGISTER, option, bundle], capture_output=True)
