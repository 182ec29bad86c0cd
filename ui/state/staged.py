"""Files that are selected but not yet loaded, with the user's reading options for them."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from core.base.text import listing
from core.data.readers import ReadOptions
from core.data.readers.events.lists import joined_uploads, kept_uploads
from core.data.readers.files import safe_name

from . import datasets, uploads
from .datasets import Source
from .session import say
from .uploads import Upload
from .visitor import VisitorResource, visitor


@dataclass
class Staged(VisitorResource):
    """The files selected on the Data page."""

    START: ClassVar[ReadOptions] = ReadOptions()
    source: Source | None = None
    # The options that the reader has asked for, which stay in view.
    asked: tuple[str, ...] = ()

    def uploaded(self) -> Mapping[str, int]:
        return self.source.uploaded() if self.source else {}

    def stage(self, source: Source | None) -> None:
        """Select these files. Files that are already loaded keep their reading options."""
        if source:
            loaded = (s for s in datasets.user_sources().values() if not s.options.review)
            same = (s for s in loaded if s.place == source.place)
            source = source if source.handle in datasets.added_sources() else next(same, source)
            given = source.options.model_dump(exclude_defaults=True)
            source = replace(source, options=self.START.update(**given))
        self.source, self.asked = source, ()

    def discard(self) -> None:
        if not (held := self.source):
            return
        asked = self.asked
        self.stage(None)
        visitor().drop_datasets()
        discarded = f"the changes to {held.title}" if held.handle else held.title
        words = f"Discarded {discarded}."
        if held.path is None:
            # An offer to undo would keep its memory in use.
            say(words)
        else:
            say(words, Undo=lambda: vars(self).update(source=held, asked=asked))

    def set_option(self, name: str, value: Any) -> None:
        """Set a reading option. None restores its default."""
        if self.source:
            value = getattr(self.START, name) if value is None else value
            self.source = replace(self.source, options=self.source.options.update(**{name: value}))

    def set_role(self, name: str, role: str) -> None:
        assert self.source
        kept = {other: given for other, given in self.source.options.roles.items() if other != name}
        self.set_option("roles", kept | {name: role})

    def add_files(self, new: Mapping[str, bytes]) -> None:
        """Add uploads to those already selected, keeping the options and corrections."""
        held, new = self._contents(), {safe_name(name): content for name, content in new.items()}
        top = self.source.top if self.source and held else ""
        # A file without a folder joins the folder that was uploaded earlier.
        new = {n if "/" in n else _under(top, n): content for n, content in new.items()}
        joined = joined_uploads(held, new)
        self._hold(joined, is_new=not held)
        if changed := [name for name, old in held.items() if joined.get(name, old) != old]:
            say(f"The upload replaced {listing(changed, 3)}, which had the same name.")

    def keep_files(self, names: Collection[str]) -> None:
        if self.source and names:
            wanted = {_under(self.source.top, name) for name in names}
            self._hold(kept_uploads(self._contents(), wanted), is_new=False)
        else:
            self.discard()

    def _contents(self) -> dict[str, bytes]:
        """The files, under the names that they were uploaded with."""
        if not (self.source and isinstance(self.source.files, Upload)):
            return {}
        return {_under(self.source.top, n): c for n, c in self.source.files.contents().items()}

    def _hold(self, files: Mapping[str, bytes], is_new: bool) -> None:
        tops = list(dict.fromkeys(name.partition("/")[0] for name in files))
        top = tops[0] if len(tops) == 1 and tops[0] not in files else ""
        old = None if is_new else self.source
        # What is loaded stays in memory until this is loaded in its place.
        unloaded = old.files if old and not old.handle and isinstance(old.files, Upload) else None
        upload = uploads.store({_within(top, n): c for n, c in files.items()}, unloaded)
        title = listing(tops, 2 if len(tops) == 2 else 1)
        if old is None:
            self.stage(Source(title, upload, top=top))
            return
        corrections = {
            name: {
                _within(top, _under(old.top, f)): v for f, v in getattr(old.options, name).items()
            }
            for name in ("labels", "subjects")
        }
        options = old.options.update(**corrections)
        self.source = Source(old.title if old.handle else title, upload, options, old.handle, top)


@dataclass
class NewRecordings(Staged):
    """The files selected on the Predict page."""

    START = ReadOptions(whole=True)
    # Whether the user has made a decision about these files, which then stay through a restart.
    is_under_review: bool = False

    def stage(self, source: Source | None) -> None:
        super().stage(source)
        self.is_under_review = False

    def paths_in_use(self) -> list[Path]:
        path = self.source and self.source.path
        return [path] if path and self.is_under_review else []


@dataclass
class ModelFile(VisitorResource):
    name: str = ""
    upload: Upload | None = None

    def uploaded(self) -> Mapping[str, int]:
        return {"model": self.upload.size} if self.upload else {}

    def hold(self, name: str, content: bytes) -> None:
        uploads.admit(len(content), but=["model"])
        self.name = name
        self.upload = Upload(hashlib.sha256(content).hexdigest(), len(content), {name: content})

    def discard(self) -> None:
        self.name, self.upload = "", None


def _under(top: str, name: str) -> str:
    return f"{top}/{name}" if top else name


def _within(top: str, name: str) -> str:
    return name.removeprefix(f"{top}/") if top else name
