from sitegrid.report.document import Document


def test_a_note_shows_a_setting_as_code_and_a_users_markup_as_text():
    notes = ["`inputs.sites` names <b>Bold</b> & `<i>`."]
    provenance = {"name": "a", "data": "own data", "notes": notes, "credits": [], "config": "", "checksums": []}
    page = Document("Title", "Subtitle", ["A finding."], {}).render(provenance)
    assert "<code>inputs.sites</code> names &lt;b&gt;Bold&lt;/b&gt; &amp; <code>&lt;i&gt;</code>." in page
