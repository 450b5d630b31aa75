"""The names and the icon under which an operating system lists transdist and its projects."""

from importlib.resources import files

APPLICATION_ID = "org.transdist.transdist"
SUMMARY = "Phylogenetic trees from unaligned rRNA"
PROJECT_TYPE_DESCRIPTION = "transdist project"  # what a file manager calls a project file
PROJECT_EXTENSION = "transdist"


def icon_bytes(extension: str) -> bytes:
    """Return the application's icon in the format with this extension: svg, ico or icns."""
    return (files("transdist.resources") / "icons" / f"transdist.{extension}").read_bytes()
