"""Zip archives, which workbooks are too. Members are read in memory, and their names are never paths."""

import copy
import io
import zipfile
import zlib
from collections.abc import Iterator

from starsite.files.formats import size_limits
from starsite.model.errors import InputError

ZIP_SIGNATURE = b"PK\x03\x04"
_MOST_MEMBERS = 10_000
_CHUNK_BYTES = 2**22
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, NotImplementedError)


class Archive:
    """A zip archive in memory, read within the limits on unpacked size."""

    def __init__(self, label: str, content: bytes) -> None:
        self.label = label
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE as error:
            raise self.damaged() from error
        members = self._zip.infolist()
        if len(members) > _MOST_MEMBERS:
            raise InputError(f"{label} holds more than {_MOST_MEMBERS:,} files. Zip the sites alone.")
        self.unpacked_bytes = sum(member.file_size for member in members)
        size_limits.check_unpacked(label, self.unpacked_bytes)
        if any(member.flag_bits & 1 for member in members):
            raise InputError(f"{label} is protected by a password. Save a copy without one.")
        # Python unpacks the other methods with no bound on the size.
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise InputError(f"{label} is packed in an unusual way. Make an ordinary zip of it.")
        self.names = [member.filename for member in members]
        if len(set(self.names)) < len(self.names):
            raise self.damaged()

    def read(self, name: str) -> bytes:
        return b"".join(self.chunks(name))

    def chunks(self, name: str) -> Iterator[bytes]:
        member = copy.copy(self._zip.getinfo(name))
        left = member.file_size
        # Python stops at the stated size, but the workbook reader does not, so look past it.
        member.file_size += _CHUNK_BYTES
        try:
            with self._zip.open(member) as file:
                while left >= 0 and (chunk := file.read(_CHUNK_BYTES)):
                    left -= len(chunk)
                    yield chunk
        except _DAMAGE as error:
            raise self.damaged() from error
        if left < 0:
            raise self.damaged()

    def damaged(self) -> InputError:
        return InputError(f"{self.label} is damaged, or is not an Excel workbook or a zip. Save it again.")
