"""A small study from its files to a browser. It is sized on 2015, and operated in the calmer 2016."""

import shutil

import geopandas as gpd
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from support import own_study, snakemake

MARKUP = "<img src=x onerror=\"document.title='changed'\"> & <b>bold</b>"
A4_PRINTABLE_PIXELS = 680
STEADY = "Steady </script><b>&amp;"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    config = own_study(folder, (STEADY, "Gusty", "Calm")) | {"report": {"notes": [MARKUP]}}
    hours = pd.date_range("2015-02-01", "2016-02-29 23:00", freq="h", name="time_utc")
    steady = pd.Series(0.4, hours).mask(hours.year == 2016, 0.3)
    pd.DataFrame({STEADY: steady, "Gusty": hours.day % 2, "Calm": 0.05}).to_csv(folder / "series.csv")
    pd.DataFrame({"NA": 700.0}, hours).to_csv(folder / "load &lt; more.csv")
    config["inputs"]["demand"] = "load &lt; more.csv"
    config["time"]["years"] = [2015, 2016]
    config["demand"] = {"yearly_twh": {"NA": 8.76}}
    config["siting"] |= {"value": {"priced_years": 2015}, "rule_out": "Calm"}
    config["sweeps"] = [{"schemes": ["PROD", "VALUE"], "partitioned": True, "years": 2015, "operate_years": 2016}]
    code, output = snakemake(folder, config)
    assert code == 0, output
    return folder / "results/own"


def test_the_tables_of_the_plan(results):
    # 2.5 GW at 0.4 serve the 1 GW of 2015. At 0.3 they fall short in all of February 2016, a leap year.
    operation = pd.read_csv(results / "operation.csv", index_col="run").loc["VALUE-partitioned-2015-capex1"]
    assert (operation.weather_year, operation.unserved_hours) == (2016, 29 * 24)
    assert operation.unserved_gwh == pytest.approx((365 / 366 - 0.75) * 29 * 24)

    sites = pd.read_csv(results / "value/sites.csv", index_col="site")
    assert sites.selected.to_dict() == {STEADY: True, "Gusty": False, "Calm": False}
    assert sites.pays_share.to_dict() == {STEADY: 1, "Gusty": sites.pays.Gusty, "Calm": 0}
    assert sites.net_eur_per_mwh[STEADY] == pytest.approx(0, abs=1e-6) and pd.isna(sites.force_in_estimate_meur.Calm)

    shapes = gpd.read_file(results / "sites/candidates.gpkg", layer="candidates_with_quotas").set_index("site")
    assert shapes.VALUE_built_gw[STEADY] == pytest.approx(2.5) and shapes.PROD_selected.Gusty
    assert shapes.net_eur_per_mwh.to_dict() == pytest.approx(sites.net_eur_per_mwh.to_dict())
    assert shapes.to_crs(6933).area.to_numpy() / 1e6 == pytest.approx(5000 / 6, rel=0.01)


def test_the_report_works_offline_and_keeps_names_as_text(results, tmp_path):
    alone = shutil.copy(results / "report.html", tmp_path / "alone.html")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs chromium on the PATH"

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(offline=True).new_page()
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.goto(alone.as_uri())
        assert page.title() == "sitegrid: own"
        assert page.locator("h2").all_inner_texts()[:3] == ["The plan", "Finding", "Figures"]
        where, cost, saving, _ = page.locator(".plan").all_inner_texts()
        assert where.startswith("Build 2.5 GW of new offshore wind at 1 site in Namibia")
        assert cost.endswith("in the weather of 2016, with a charge for leaving up to 172.1 GWh of demand unserved.")
        assert saving.startswith("That weather played no part in the choice") and "more than with the best" in saving

        page.get_by_label("Colour shows").select_option(label="How often it pays")
        assert page.locator(".cbtitle").text_content() == "% of cases"
        chosen = page.locator(".scatterlayer .point").last
        chosen.scroll_into_view_if_needed()
        box = chosen.bounding_box()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert page.locator(".hovertext").text_content() == f"{STEADY}100 % of cases"
        page.mouse.down()
        page.mouse.up()
        assert page.locator("#map-site h3").inner_text() == f"{STEADY} (NA)"

        def figures():
            return dict(zip(*(page.locator(f"#map-site {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))

        assert (figures()["Capacity in this plan"], figures()["Chosen"]) == ("2.50 GW", "yes")
        assert "Forcing it in would cost (estimate)" not in figures()
        page.get_by_label("Choice of sites").select_option("PROD-partitioned")
        assert figures()["Chosen"] == "no"

        assert all(page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth > 700)"))
        skipped = page.locator(".skipped").all_inner_texts()
        assert "Figure 1 is skipped. The sweeps have no run without quotas." in skipped
        assert MARKUP in page.locator("#assumptions li").all_inner_texts()
        page.get_by_text("Checksums of the").click()
        assert page.get_by_role("cell", name="load &lt; more.csv").is_visible()
        assert page.locator("b").count() == 0
        for width in (1280, 380):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.set_viewport_size({"width": 1280, "height": 800})
        assert page.locator("#map-plot").bounding_box()["width"] < A4_PRINTABLE_PIXELS
        assert ([url for url in requests if not url.startswith("data:")], complaints) == ([alone.as_uri()], [])
        browser.close()
