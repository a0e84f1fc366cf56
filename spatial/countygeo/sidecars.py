"""The files that make up a spatial dataset. Imports nothing heavy."""

from pathlib import Path


def parts(path: Path) -> list[Path]:
    """The files that make up a dataset: a folder's, or a file and its sidecars such as .prj."""
    if path.is_dir():
        return sorted(part for part in path.rglob("*") if part.is_file())
    sidecars: tuple[str, ...]
    sidecars = ("shx", "dbf", "prj", "cpg", "hdr", "tfw", "mid", "dat", "map", "id", "gfs", "xsd")
    sidecars += ("aux", "bilw", "blw", "tifw", "wld")
    names = {path.name, *(f"{path.name}.{ending}" for ending in ("aux.xml", "msk", "ovr"))}
    names |= {f"{path.stem}.{ending}" for ending in sidecars}
    names.add(f"{path.name}-wal")  # the unsaved edits of a GeoPackage that is still open
    wanted = {name.lower() for name in names}
    return sorted(p for p in path.parent.iterdir() if p.name.lower() in wanted and p.is_file())
