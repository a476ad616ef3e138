import numpy as np

from starsite.figures import style


def test_positions_carry_their_hemispheres():
    assert style.format_position(np.array([151.2, -33.9]), geographic=True) == "33.9000° S, 151.2000° E"


def test_markup_in_a_name_is_escaped():
    assert style.escape_markdown("*x* $1 <b>") == r"\*x\* \$1 \<b\>"
    assert ":smile" not in style.escape_markdown(":smile:")
    assert style.escape_html("<b>O'Hare & co") == "&lt;b&gt;O'Hare &amp; co"
