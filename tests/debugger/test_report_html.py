"""The Result panel's text."""

from dqviz.debugger.panels.report_html import report_html
from dqviz.debugger.storage.renamed import Renamed
from dqviz.explanations.findings import Blame, Findings, Kind, Mend, Named


def test_names_stay_text_and_a_long_line_of_a_diff_is_cut_around_its_change():
    padding = "x" * 5000
    findings = Findings(verdict=False, kind=Kind("circuit"))
    findings.add(Blame((Named("<img>"),), (Named("box"),), minimal=True))
    findings.add(Mend("text", f"@@ -1 +1 @@\n-{padding} y(a) {padding}\n+{padding} y(a, <b>) {padding}\n"))
    html = report_html(findings, Renamed(boxes={"box": "<hr>"}), "", searching=False, with_rest=True)
    assert all(part in html for part in ("&lt;img&gt;", "&lt;hr&gt;", "y(a, &lt;b&gt;)", "Apply"))
    assert len(html) < 3000
