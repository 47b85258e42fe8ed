"""The manual's examples work as they are written."""

import doctest
import re

import pandas as pd
import pytest
import yaml
from support import ROOT, copy_workflow, own_study, snakemake

import sitegrid
from sitegrid.workflow.configs import merged

FUNCTIONS = [name for name in sitegrid.__all__ if name.islower()]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_its_arguments_and_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(sitegrid, name)
    parameters = function.__doc__.partition("Parameters")[2].partition("Returns\n")[0]
    arguments = set(function.__annotations__) - {"return"}
    assert {argument for argument in arguments if not re.search(rf"\b{argument}\b", parameters)} == set()
    example = doctest.DocTestParser().get_doctest(function.__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert failed == 0 and attempted > 0


def test_a_scheme_a_constraint_and_a_data_set_are_added_as_the_manual_says(tmp_path):
    def insert(name, text, after):
        path = library / name
        (place,) = re.finditer(after, code := path.read_text())
        path.write_text(code[: place.end()] + text + code[place.end() :])

    page = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    scheme, in_table, setting, constraint, in_list, adapter, in_catalogue, name, changes = re.findall(
        r"(?s)```(?:python|yaml)\n(.*?)```", page
    )
    workflow = copy_workflow(tmp_path / "clone")
    library = workflow / "src/sitegrid"
    (library / "schemes/firm.py").write_text(scheme)
    insert("schemes/table.py", in_table, after=r"\nSCHEMES = {\n")
    insert("config/stages.py", setting, after=r'class Sizing\(Settings\):\n +""".*"""\n')
    insert("sizing/constraints.py", constraint, after=r"\n(?=CONSTRAINTS:)")
    insert("sizing/constraints.py", in_list, after=r"\nCONSTRAINTS:.* = \[\n")
    (library / "datasets/flat.py").write_text(adapter)
    insert("datasets/catalogue.py", in_catalogue, after=r"\nDATASETS\b.* = {\n")
    insert("config/sources.py", name, after=r"\nDatasetName = Literal\[")

    config = merged(own_study(tmp_path), yaml.safe_load(changes))
    (tmp_path / "demand.csv").unlink()
    code, output = snakemake(tmp_path, config, workflow=workflow)
    assert code == 0, output

    results = tmp_path / "results/own"
    assert pd.read_csv(results / "sites/FIRM-partitioned.csv").site.tolist() == ["Steady"]
    runs = pd.read_csv(results / "summary.csv", index_col="scheme")
    # Steady runs at 0.4, so 2.5 GW of it serve the 1 GW. Gusty is idle for 14 days, when gas may serve only half.
    assert runs.offshore_gw["FIRM"] == pytest.approx(2.5)
    assert (runs.ccgt_gw["PROD"], runs.lost_load_twh["PROD"]) == pytest.approx((0.5, 0.5 * 14 * 24 / 1000))
    report = (results / "report.html").read_text(encoding="utf-8")
    assert "FIRM selects the sites that are least calm" in report and "Demand is made up: 1 GW" in report


def test_the_picture_shows_the_rule_graph_of_the_demo(tmp_path):
    code, graph = snakemake(tmp_path, {"name": "demo"}, "--rulegraph")
    assert code == 0, graph
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    edges = {(rules[first], rules[second]) for first, second in re.findall(r"(\d+) -> (\d+)", graph)}
    # The picture is drawn in a clone, where the demo's tables need no copying.
    edges = {edge for edge in edges if "copy_bundled" not in edge}
    picture = (ROOT / "docs/rule-graph.svg").read_text()
    drawn = dict(re.findall(r'(?s)class="node">\s*<title>(\d+)</title>.*?>(\w+)</text>', picture))
    drawn_edges = {(drawn[a], drawn[b]) for a, b in re.findall(r"<title>(\d+)&#45;&gt;(\d+)</title>", picture)}
    assert drawn_edges == edges != set(), "run `make graph`"


def test_every_link_between_pages_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
