"""A profile: the reading options of one firm's files, kept in YAML beside them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from interpreter import frozen
from interpreter.problems import LanguageError
from rulebook._errors import InputError
from rulebook._inputs.file_options import UNREAD, NotAPath, Scale
from rulebook._inputs.grids.decoding import File, Upload, path_of
from rulebook._inputs.sources import PROFILE, is_sample, is_uploads
from rulebook._inputs.tables.opening import file_stem, split_sheet
from rulebook._rules.files.fields import listed, mapping
from rulebook._rules.files.problems import reported
from rulebook._rules.files.schema import FORMAT_VERSION, keys_of, plain, read_file
from rulebook._rules.files.yaml_tree import Map, Text, problem

# The options that may name files, which a profile names from its own folder.
WITH_PATHS = ("overlay", "table", "fill")

_GUIDE = """\
# How these files are read. Each key is the option of the same name, and an option that you give wins.
# For example:
#   firm: Example Securities LLC
#   overlay: [our-calibration.yaml]
#   map: {COLUMN: Its Heading}
#   scale: {COLUMN: 1000}
#   exclude: {Its Heading: [one text, another]}
"""


@frozen
class Applied:
    """Stands for `profile` among options that have taken in its keys."""

    file: File | None


def place_for(source: object) -> Path | None:
    """Where the profile of an input on disk is, or would be."""
    if not isinstance(source, str | os.PathLike) or is_sample(source):
        return None
    path = split_sheet(Path(source))[0]
    return path / PROFILE if os.path.isdir(path) else path.parent / f"{file_stem(path)}.{PROFILE}"


def with_profile(source: object, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, on top of those of the input's profile."""
    asked = options.get("profile")
    if isinstance(asked, Applied):
        return dict(options)
    uploads = list(source) if is_uploads(source) else []
    file = None if asked == UNREAD else Path(asked) if asked else _own(source, uploads)
    merged = {**options, "profile": Applied(file)}
    if not file:
        return merged
    with reported():
        tree = read_file(path_of(file), "profile", data=file.data if isinstance(file, Upload) else None)
        kept = plain(tree) | _files(tree, file, uploads, options)
    for key, value in kept.items():
        given = options.get(key)
        if isinstance(value, Mapping):
            merged[key] = _merged(key, value, dict(given or {}))
        elif key in ("overlay", "accept"):
            merged[key] = [*_several(value), *_several(given)]
        elif key != "format":
            merged[key] = given or value
    return merged


def _merged(option: str, kept: Mapping[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The given keys come last, so that they win where two keys turn out to mean one column."""
    for key in kept.keys() & given.keys() if option in ("exclude", "scale") else ():
        later = list(map(str, _several(given[key])))
        stays = (
            each
            for each in _several(kept[key])
            if option == "exclude" or not Scale.parse(each).yields_to(map(Scale.parse, later))
        )
        given[key] = [*stays, *later]
    # Of two keys of `map`, the one that names a table would otherwise win.
    return {
        k: v for k, v in kept.items() if k not in given and not (option == "map" and k.partition(".")[2] in given)
    } | given


def _several(given: Any) -> list[Any]:
    return list(given or ()) if given is None or isinstance(given, list | tuple | set) else [given]


def _own(source: object, uploads: list[Upload]) -> File | None:
    if len(found := [each for each in uploads if path_of(each).name.lower().endswith(PROFILE)]) > 1:
        raise InputError(f"{found[0].name} and {found[1].name} are both profiles. Keep one.")
    place = place_for(source)
    return found[0] if found else place if place and os.path.isfile(place) else None


def _files(tree: Map, file: File, uploads: list[Upload], options: Mapping[str, Any]) -> dict[str, Any]:
    """A profile that was uploaded can name only what was uploaded with it."""

    def find(name: Text) -> File | None:
        if isinstance(file, Upload):
            return next((each for each in uploads if path_of(each).name == Path(name).name), None)
        path = file.parent / name.replace("\\", "/")
        return path if os.path.exists(split_sheet(path)[0]) else None

    def require(name: Text) -> File:
        if found := find(name):
            return found
        hint = "Upload it too." if isinstance(file, Upload) else "Give its path from this file's folder."
        raise LanguageError(problem(name, f"There is no file {name}.", hint))

    # One that is also given as an option, from wherever, is applied once.
    given = {Path(each.name if isinstance(each, Upload) else each).name for each in _several(options.get("overlay"))}
    overlays = [each for each in listed(tree, "overlay") if Path(each.replace("\\", "/")).name not in given]
    if overlays and isinstance(file, Upload):
        hint = "Send that file as `overlay`, or take it out of the profile."
        raise LanguageError(problem(overlays[0], "A profile that is uploaded cannot bring an overlay.", hint))
    tables, fills = (
        {str(key): name for key, name in mapping(tree, option).items() if key not in (options.get(option) or ())}
        for option in ("table", "fill")
    )
    return {
        "overlay": list(map(require, overlays)),
        "table": {key: require(name) for key, name in tables.items()},
        "fill": {
            key: found if (found := find(text)) and not _is_folder(found) else NotAPath(text)
            for key, text in fills.items()
        },
    }


def _is_folder(file: File) -> bool:
    return isinstance(file, Path) and file.is_dir()


def profile_text(options: Mapping[str, Any], folder: Path) -> str:
    """A profile that says what these options say, to lie in `folder`."""

    def written(value: Any, may_be_path: bool) -> Any:
        if isinstance(value, Mapping):
            return {str(key): written(item, may_be_path) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [written(item, may_be_path) for item in value]
        if isinstance(value, Upload):
            return path_of(value).name
        is_text = isinstance(value, NotAPath) or not isinstance(value, str | os.PathLike)
        if may_be_path and not is_text and os.path.exists(split_sheet(Path(value))[0]):
            try:
                return Path(os.path.relpath(value, folder)).as_posix()
            except ValueError:  # on another drive
                return Path(value).absolute().as_posix()
        return str(value)

    keys = {key: written(options[key], key in WITH_PATHS) for key in keys_of("profile") if options.get(key)}
    return _GUIDE + yaml.safe_dump({"format": FORMAT_VERSION, **keys}, sort_keys=False, allow_unicode=True, width=1000)
