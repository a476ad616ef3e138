"""Making Streamlit's cache of messages safe, so that what a run leaves unchanged is not sent again.

With each request the browser lists the messages that it holds, and the server then sends only their hashes.
When runs overlap, the browser may drop one that it has just listed, and the page stops for good. So the
server refers only to messages far younger than the age at which the browser drops them.
"""

from collections.abc import Iterable

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

TRUSTED_AGE = 30  # runs; half of global.maxCachedMessageAge in .streamlit/config.toml


class SentMessages:
    """The run in which one browser tab last got each message, whole or as a hash."""

    def __init__(self) -> None:
        self._runs = 0
        self._last_sent: dict[str, int] = {}

    def note(self, messages: Iterable[ForwardMsg]) -> None:
        for message in messages:
            if message.HasField("script_finished"):
                self._runs += 1
                oldest = self._runs - TRUSTED_AGE
                self._last_sent = {sent: run for sent, run in self._last_sent.items() if run >= oldest}
            elif message.ref_hash or message.metadata.cacheable:
                self._last_sent[message.ref_hash or message.hash] = self._runs

    def trusted(self, hashes: Iterable[str]) -> list[str]:
        return [each for each in hashes if each in self._last_sent]
