"""Finding a user's spatial file: local only, unpacked within limits if it is a zip."""

import re
import shutil
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, mkdtemp

from pyproj import CRS
from pyproj.exceptions import CRSError

from countygeo.errors import InputError
from countygeo.sidecars import parts

MAX_BYTES = 4 * 10**9  # of a polygon file, or of an archive once unpacked
MAX_MEMBERS = 10_000

# GDAL tells formats by content, whatever the name, and these ones open other files or servers.
_INDIRECT = re.compile(
    rb"<OGRVRTDataSource|<VRTDataset|<OGRWFSDataSource|WFS_Capabilities|<GDAL_WM|<WCS_GDAL"
    rb"|<GDALTileIndexDataset|<MRF_META|gdal_streamed_alg",
    re.IGNORECASE,
)


@contextmanager
def dataset(path: str | Path, endings: Collection[str], notes: list[str]) -> Iterator[Path]:
    """The absolute path of the one dataset at `path`, which may be a zip or a folder holding it.

    Here and in the readers, `notes` gains a line for whatever in the file is not read.
    """
    if re.match(r"[A-Za-z][\w+]+:/|[/\\]vsi", str(path)):
        raise InputError(f"{path}: only local files are read. Download it and give its path.")
    local = Path(path).expanduser().absolute()
    if not local.exists():
        raise InputError(f"{path}: no such file. Check the path.")
    with TemporaryDirectory() as scratch:
        if local.suffix.lower() in (".zip", ".kmz"):
            _unpack(local, Path(scratch), str(path))
            local = Path(scratch)
        if local.is_dir() and local.suffix.lower() not in endings:
            local = _only_dataset(local, endings, str(path), notes)
        if local.suffix.lower() not in endings:
            raise InputError(
                f"{path}: this kind of file is not read here. "
                f"Save it as one of {', '.join(endings)}, zipped or not."
            )
        for part in parts(local):
            _refuse_indirect(part, str(path))
        yield _plain_copy(local, Path(mkdtemp(dir=scratch))) if "!" in str(local) else local


def _plain_copy(path: Path, folder: Path) -> Path:
    """pyogrio and rasterio take what follows a "!" for a path inside an archive."""
    if path.is_dir():
        return Path(shutil.copytree(path, folder / f"data{path.suffix}"))
    for part in parts(path):
        shutil.copyfile(part, folder / f"data{part.name[len(path.stem) :]}")
    return folder / f"data{path.suffix}"


def _refuse_indirect(part: Path, name: str) -> None:
    try:
        with part.open("rb") as file:
            start = file.read(65_536)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Check that it can be read.") from None
    if _INDIRECT.search(start):
        raise InputError(
            f"{name}: {part.name} points to other files or servers, and only local data is read. "
            "Save the data itself as GeoPackage or GeoTIFF."
        )


def _unpack(archive: Path, folder: Path, name: str) -> None:
    try:
        with zipfile.ZipFile(archive) as zipped:
            members = zipped.infolist()
            # zipfile stops each member at its stated size, so the sum is a true bound.
            size = sum(member.file_size for member in members)
            if len(members) > MAX_MEMBERS or size > MAX_BYTES:
                raise InputError(
                    f"{name}: unpacks to {len(members):,} files and {size:,} bytes; the limits are "
                    f"{MAX_MEMBERS:,} and {MAX_BYTES:,}. Zip only the data that you need."
                )
            for member in members:
                inner = PurePosixPath(member.filename.replace("\\", "/"))
                if inner.is_absolute() or ".." in inner.parts or ":" in member.filename:
                    raise InputError(
                        f"{name}: {member.filename!r} would be written outside the archive's "
                        "folder. Zip the files again with plain names."
                    )
            zipped.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(
            f"{name}: cannot be unzipped ({error}). Download or zip it again."
        ) from None


def _only_dataset(folder: Path, endings: Collection[str], name: str, notes: list[str]) -> Path:
    # macOS adds a "._" twin of every file to the archives it makes.
    every = sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in endings and not path.name.startswith("._")
    )
    # Portals often put a table or metadata beside the data.
    found = [path for path in every if path.suffix.lower() not in (".csv", ".json")] or every
    if len(found) != 1:
        held = ", ".join(path.name for path in found[:5]) or f"none of {', '.join(endings)}"
        raise InputError(f"{name}: expected one dataset inside, found {held}. Give just one.")
    if others := [path.name for path in every if path != found[0]]:
        notes.append(f"files not read: {', '.join(others)}")
    return found[0]


def named(layers: list[str], wanted: Sequence[str]) -> list[str]:
    """The layers that are wanted, in any letter case."""
    return [layer for layer in layers if layer.casefold() in map(str.casefold, wanted)]


def crs_notes(crs: CRS, given: str | None) -> list[str]:
    """A line if a file's own CRS overrules another that the user gave."""
    if not given or crs.equals(crs_of(None, given, ""), ignore_axis_order=True):
        return []
    return [f"it states its CRS, {crs.name}, which is used rather than read.crs"]


def crs_of(stated: object, given: str | None, name: str) -> CRS:
    """The CRS that a file states or, failing that, the one the user gave."""
    if not stated and not given:
        raise InputError(
            f"{name}: states no coordinate system (is its .prj file missing?). "
            "Restore it, or set read.crs, for example to EPSG:4269."
        )
    try:
        crs = CRS.from_user_input(stated or given)
    except CRSError:
        raise InputError(
            f"read.crs: {given!r} is not a coordinate system. Use a code such as EPSG:4269."
        ) from None
    if not (crs.is_geographic or crs.is_projected):
        if stated:  # a GeoPackage saved without a CRS states an "undefined" one
            return crs_of(None, given, name)
        raise InputError(f"read.crs: {given!r} is not a map's CRS. Use a code such as EPSG:4269.")
    return crs
