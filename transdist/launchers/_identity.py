"""What the systems know the application and its projects by."""

from importlib.resources import files

APPLICATION_ID = "org.transdist.transdist"
SUMMARY = "Phylogenetic trees from unaligned rRNA"
PROJECT_KIND = "transdist project"
PROJECT_EXTENSION = "transdist"


def icon_bytes(extension: str) -> bytes:
    return (files("transdist.resources") / "icons" / f"transdist.{extension}").read_bytes()
