"""What each command does."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import starsite
from starsite.api.side_files import LOCATIONS, money_terms, with_tariff
from starsite.cli.access import allowed_hosts
from starsite.cli.launcher import serve
from starsite.cli.options import PLANNING, READING, TARIFF, input_files, keywords
from starsite.cli.progress import progress_line
from starsite.cli.reports import plan_report, sites_report
from starsite.cli.sweeping import sweep_report
from starsite.cli.terminal import warn
from starsite.files.exports.json_output import plan_object, sites_object, sweep_object, to_json
from starsite.files.exports.saving import check_target, save_plan
from starsite.files.inputs.locations import read_locations
from starsite.files.tables.row_errors import BadRowsError
from starsite.model.plan import Plan
from starsite.model.project import ProjectSites
from starsite.model.settings import CostModel
from starsite.model.sites import Sites
from starsite.planning.evaluate.restore import restore_saved
from starsite.planning.studies.executors import cluster
from starsite.report.evidence import Evidence
from starsite.report.formats import output_formats


def app(arguments: Namespace) -> None:
    file = None if arguments.file is None else Path(arguments.file)
    if file is not None:
        if not file.suffix and not file.exists():
            raise starsite.InputError(f'"{file}" is neither a command nor a file. See starsite --help.')
        # A bad file is reported here, where the user is looking, before any server starts.
        starsite.read_sites(file)
    hosts = allowed_hosts(arguments.allow_host)
    serve(file, arguments.port, hosts, save=not arguments.no_save, scheduler=arguments.scheduler)


def sites(arguments: Namespace) -> None:
    found = _read(arguments, with_tariff(keywords(arguments, TARIFF)))
    if arguments.json:
        print(to_json(sites_object(found)))
    else:
        print(sites_report(found), flush=True)
        warn(found.reading.warnings)


def solve(arguments: Namespace) -> None:
    found, options = _problem(arguments)
    _check_output(arguments, found)
    with progress_line() as progress:
        plan = starsite.plan(found, progress=progress, **options)
    _write_output(arguments, found, plan, Evidence())
    if arguments.json:
        print(to_json(plan_object(plan)))
    else:
        print(plan_report(plan), flush=True)
        warn(plan.warnings)


def sweep(arguments: Namespace) -> None:
    found, options = _problem(arguments)
    _check_output(arguments, found)
    with cluster(arguments.scheduler) as executor, progress_line() as progress:
        swept = starsite.sweep(found, executor=executor, progress=progress, **options)
    _write_output(arguments, found, swept.cheapest, Evidence(sweep=swept if len(swept.plans) > 1 else None))
    if arguments.json:
        print(to_json(sweep_object(swept)))
        return
    print(sweep_report(swept), flush=True)
    warn(f"No plan with {count}: {reason}" for count, reason in swept.skipped.items())
    warn(dict.fromkeys(warning for plan in swept.plans for warning in plan.warnings))


def _check_output(arguments: Namespace, found: Sites) -> None:
    if arguments.output is not None:
        check_target(Path(arguments.output), input_files(arguments), found, output_formats())


def _write_output(arguments: Namespace, found: Sites, plan: Plan, evidence: Evidence) -> None:
    if arguments.output is not None:
        saved = restore_saved(found.project) if isinstance(found, ProjectSites) else ()
        formats = output_formats(Path(arguments.file).name, evidence=evidence)
        save_plan(plan, Path(arguments.output), formats, saved)


def _problem(arguments: Namespace) -> tuple[Sites, dict[str, Any]]:
    options = with_tariff(keywords(arguments, PLANNING))
    found = _read(arguments, options)
    where: dict[str, Any] = {name: getattr(arguments, name, None) for name in ("crs", "country")}
    stored = found.project.scenario.cost_model if isinstance(found, ProjectSites) else CostModel()
    money = money_terms(options, stored)
    return found, options | {
        name: read_locations(options[name], **where, **money) for name in LOCATIONS if name in options
    }


def _read(arguments: Namespace, options: dict[str, Any]) -> Sites:
    try:
        return starsite.read_sites(
            arguments.file, tariff=options.get("tariff"), **keywords(arguments, READING)
        )
    except BadRowsError as error:
        raise starsite.InputError(f"{error}\nTo go on without these rows, use --skip-bad-rows.") from error
