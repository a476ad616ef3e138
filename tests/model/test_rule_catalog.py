from dataclasses import fields

from starsite.cli.options import PLANNING
from starsite.model.rules.catalog import RULES, Proof, Rule
from starsite.model.rules.settings import Rules
from tests.paths import ROOT

WITHOUT_AN_OPTION = {Rule.FIXED_CHARGES, Rule.MILEAGE_BANDS, Rule.AUTO}


def test_every_rule_is_described_and_says_what_the_proof_leaves_out():
    assert list(RULES) == list(Rule)
    assert [rule for rule in Rule if bool(rule.about.relaxed) == (rule.about.proof is Proof.ALWAYS)] == []


def test_every_rule_has_its_option_and_every_setting_its_rule():
    keys = {rule.value for rule in set(Rule) - WITHOUT_AN_OPTION}
    assert keys <= {option.keyword for option in PLANNING}
    assert {field.name for field in fields(Rules)} - keys == {"backbone_shape"}


def test_the_model_page_gives_every_rule():
    page = (ROOT / "docs" / "model.md").read_text(encoding="utf-8")
    options = [f"`--{rule.value.replace('_', '-')}`" for rule in Rule if rule not in WITHOUT_AN_OPTION]
    assert [option for option in options if option not in page] == []
