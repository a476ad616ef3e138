"""Stream an XML file's elements, with no entities, no references to other files and a bounded depth."""

from collections.abc import Collection, Iterable, Iterator
from xml.etree.ElementTree import Element
from xml.parsers import expat

from starsite.files.formats.records import MOST_DEPTH, too_deep
from starsite.model.errors import InputError

Content = bytes | Iterable[bytes]  # a whole file, or its chunks
Closed = tuple[Element, tuple[Element, ...]]  # an element and its ancestors, the root first

CHUNK_BYTES = 2**20
_MOST_DESCENDANTS = 1_000_000


def stream_xml(label: str, content: Content, file_format: str, whole: Collection[str]) -> Iterator[Closed]:
    """Each element as it closes. One whose tag is in `whole` keeps its descendants, which are not listed.

    Tags lose their prefixes, as files often fail to declare them.
    """
    handler = _Handler(label, whole)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = handler.refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.text
    try:
        for number, chunk in enumerate(_chunks(content)):
            parser.Parse(chunk if number else chunk.lstrip(), False)
            yield from handler.take()
        parser.Parse(b"", True)
        yield from handler.take()
    except expat.ExpatError as error:
        raise InputError(
            f"{label}, line {error.lineno}: the {file_format} is damaged. Save it again."
        ) from error
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(f"{label} is in an encoding that cannot be read. Save it as UTF-8.") from error


def _chunks(content: Content) -> Iterable[bytes]:
    if isinstance(content, bytes):
        return (content[at : at + CHUNK_BYTES] for at in range(0, len(content), CHUNK_BYTES))
    return content


class _Handler:
    """Expat's callbacks, which build only the elements that are wanted whole."""

    def __init__(self, label: str, whole: Collection[str]) -> None:
        self._label, self._whole = label, whole
        self._open: list[Element] = []
        self._text: list[str] = []
        self._closed: list[Closed] = []
        self._kept: Element | None = None
        self._descendants = 0

    def take(self) -> list[Closed]:
        closed, self._closed = self._closed, []
        return closed

    def refuse_doctype(self, *_: object) -> None:
        raise InputError(f"{self._label} has a DOCTYPE, which can draw on other files. Remove it.")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) > MOST_DEPTH:
            raise too_deep(self._label)
        if self._text:
            self._flush(self._open[-1])
        # The atom:name of a KML's author is not the name of a place.
        element = Element(name if name.startswith("atom:") else name.rpartition(":")[2], attributes)
        if self._kept is not None:
            self._open[-1].append(element)
            self._descendants += 1
            if self._descendants > _MOST_DESCENDANTS:
                raise InputError(
                    f"{self._label} has a <{self._kept.tag}> of more than {_MOST_DESCENDANTS:,} parts. "
                    "Save the sites alone."
                )
        elif element.tag in self._whole:
            self._kept, self._descendants = element, 0
        self._open.append(element)

    def text(self, text: str) -> None:
        self._text.append(text)

    def end(self, _: str) -> None:
        element = self._open.pop()
        self._flush(element)
        if self._kept is None or self._kept is element:
            self._kept = None
            self._closed.append((element, tuple(self._open)))

    def _flush(self, parent: Element) -> None:
        text = "".join(self._text)
        self._text.clear()
        if len(parent):
            parent[-1].tail = text
        else:
            parent.text = text
