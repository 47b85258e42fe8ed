import shutil

from playwright.sync_api import sync_playwright
from support import own_study, snakemake

MARKUP = "<img src=x onerror=\"document.title='changed'\"> & <b>bold</b>"


def test_the_report_works_offline_and_keeps_names_as_text(tmp_path):
    config = own_study(tmp_path) | {"report": {"notes": [MARKUP]}}
    (tmp_path / "demand.csv").rename(tmp_path / "load &lt; more.csv")
    config["inputs"]["demand"] = "load &lt; more.csv"
    code, output = snakemake(tmp_path, config)
    assert code == 0, output
    alone = shutil.copy(tmp_path / "results/own/report.html", tmp_path / "alone.html")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs chromium on the PATH"

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(offline=True).new_page()
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(alone.as_uri())

        assert ([url for url in requests if not url.startswith("data:")], complaints) == ([alone.as_uri()], [])
        assert page.title() == "sitegrid: own"
        headings = ["Finding", "Figures", "Costs", "Tables", "Assumptions and stand-ins", "Provenance"]
        assert page.locator("h2").all_inner_texts() == headings
        assert page.locator(".finding").inner_text().startswith("With country quotas: COMP is cheapest in 2016")
        assert page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth > 700)") == [True] * 5
        assert (
            "Figure 1 is skipped. The sweeps have no run without quotas." in page.locator(".skipped").all_inner_texts()
        )
        assert MARKUP in page.locator("#assumptions li").all_inner_texts()
        page.get_by_text("Checksums of the").click()
        assert page.get_by_role("cell", name="load &lt; more.csv").is_visible()
        assert page.locator("b").count() == 0
        for width in (1280, 380):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        browser.close()
