"""`make papers`: rerun the papers' experiments, and print each beside the published figures."""

from textwrap import fill

from starsite.planning.papers.experiments import EXPERIMENTS

_WIDTH = 110

for experiment in EXPERIMENTS:
    print(f"{experiment.title} ({experiment.source})", fill(experiment.setup, _WIDTH), sep="\n", flush=True)
    outcome = experiment.run(lambda _: None)
    print("", outcome.table.to_string(index=False), "", fill(outcome.verdict, _WIDTH), "", "", sep="\n")
