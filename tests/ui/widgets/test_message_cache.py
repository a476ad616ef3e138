import tomllib

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from starsite.ui.widgets.message_cache import TRUSTED_AGE, SentMessages
from tests.paths import ROOT


def test_a_message_is_trusted_only_while_the_browser_is_far_from_dropping_it():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text("utf-8"))
    assert config["global"]["maxCachedMessageAge"] >= 2 * TRUSTED_AGE
    sent, finished = SentMessages(), ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)
    sent.note(ForwardMsg(hash=name, metadata={"cacheable": True}) for name in ("used", "unused"))
    sent.note([finished] * TRUSTED_AGE)
    assert sent.trusted(["used", "unused", "never sent"]) == ["used", "unused"]
    sent.note([ForwardMsg(ref_hash="used"), finished])
    assert sent.trusted(["used", "unused"]) == ["used"]
