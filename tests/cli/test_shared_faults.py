"""Files that were once misread, each against a reading worked out without Starsite."""

import json
import shlex

import numpy as np


def read_rightly(check, result):
    sites = result.get("sites", [])
    at = np.array([(site.get("lat", np.nan), site.get("lon", np.nan)) for site in sites]).reshape(-1, 2)
    names, weights = [site["name"] for site in sites], np.array([site["weight"] for site in sites])

    def same(found, wanted, tolerance=1e-9):
        return np.shape(found) == np.shape(wanted) and np.allclose(found, wanted, rtol=0, atol=tolerance)

    tests = {
        "positions": lambda wanted: same(at, wanted, check["tolerance_degrees"]),
        "names": lambda wanted: names == wanted,
        "names_do_not_start_with": lambda marks: not any(name.startswith(tuple(marks)) for name in names),
        "weights": lambda wanted: same(weights, wanted),
        "weight_ratios": lambda wanted: same(weights / weights[-1], wanted),
        "sites": lambda wanted: len(sites) == wanted,
        "max_lon": lambda most: (at[:, 1] <= most).all(),
        "bbox_within": lambda box: ((at >= box[::2]) & (at <= box[1::2])).all(),
        "cost": lambda wanted: same(result["cost"], wanted, check["tolerance"]),
    }
    verdicts = [tests[key](wanted) for key, wanted in check.items() if key in tests]
    return bool(verdicts) and all(verdicts)


def acceptable(check, outcome):
    result = json.loads(outcome.out) if outcome.status == 0 else {}
    message = " ".join([outcome.err, *result.get("warnings", [])])
    if any(words in message for words in check.get("message_lacks", [])):
        return False
    if "exit" in check:
        return outcome.status == check["exit"] and all(
            each in message for each in check.get("message_has", [])
        )
    refused = outcome.status == 2
    return (
        (outcome.status == 0 and read_rightly(check, result))
        or outcome.status == check.get("or_exit")
        or ("or_message_has" in check and all(words in message for words in check["or_message_has"]))
        or (refused and any(words in message for words in check.get("or_refusal_has_any", [])))
    )


def test_each_is_read_rightly_or_refused_by_its_cause(run, shared, monkeypatch):
    monkeypatch.chdir(shared / "faults")
    cases = json.loads((shared / "faults" / "expected.json").read_text(encoding="utf-8"))
    outcomes = [run(*shlex.split(case["command"])[1:]) for case in cases]
    wrong = [
        case["file"]
        for case, each in zip(cases, outcomes, strict=True)
        if not acceptable(case["check"], each)
    ]
    assert cases
    assert wrong == []
