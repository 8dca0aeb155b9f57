"""The report folder, the plots and the page."""

import html
import json
import os
import re
import shutil
import subprocess
from fractions import Fraction as F

import numpy as np
import pytest

import motifwait as mw
import reference
from helpers import LAMBDA, close, columns, fasta, random_dna
from motifwait.report import page
from test_chain import EVEN

HOSTILE = ["=1+1", "a\tb\nc", '"quoted', "<script>alert(1)</script>", r"$\frac{$", "@x", "酵素"]
WORDS = ["AAC", "ACC", "AGC", "ATC", "CAA", "CTT", "GGG"]


def read(folder, name):
    return columns((folder / f"{name}.tsv").read_text())


def test_the_folder_for_the_coin_example(cli, tmp_path):
    done = cli("--frequencies", "H=1/2,T=1/2", "-m", "THH,HTH,HHT", "--exact", "--outdir", ".")
    assert (tmp_path / "motifs.tsv").read_text() == done.stdout
    assert read(tmp_path, "background")["frequency"] == ["1/2", "1/2"]

    pairs = read(tmp_path, "correlation")
    last_row = [cells[6] for cells in pairs.values()]
    assert last_row == ["HHT", "THH", "HHT", "THH", "1,2", "1/2*s + 1/4*s^2", "3/4", "6"]

    rows = reference.Race(["THH", "HTH", "HHT"], {"H": 1, "T": 1}).pmf(20)
    distribution = read(tmp_path, "distribution")
    assert list(map(float, distribution["pmf"][:20])) == close([*map(sum, rows)])
    first = distribution["motif"].index("HTH")
    assert float(distribution["cdf"][first + 19]) == close(sum(row[1] for row in rows))

    summary = read(tmp_path, "summary")
    median = next(n for n in range(20) if sum(map(sum, rows[:n])) >= F(1, 2))
    assert (summary["mean_wait"], summary["q50"]) == (["31/6"], [str(median)])


def test_the_run_record_and_counts(cli, tmp_path):
    (tmp_path / "in.fa").write_text(">a\nACGTNNacg\n")
    cli("in.fa", "-m", "AC", "--skip-masked", "--within", "3-", "--outdir", "out")
    summary = read(tmp_path / "out", "summary")
    assert (summary["bases_counted"], summary["bases_skipped"]) == (["4"], ["5"])
    run = json.loads((tmp_path / "out" / "run.json").read_text())
    assert (run["format"], run["versions"]["motifwait"]) == (1, mw.__version__)
    assert run["inputs"] == [{"path": "in.fa", "bytes": 13}]
    assert run["options"].items() >= {"within": "3-", "skip_masked": True, "order": 0}.items()
    assert any("masked" in note for note in run["notes"])


def test_a_later_run_leaves_no_stale_table(cli, tmp_path):
    cli(LAMBDA, "-m", "ACG,AG", "--outdir", ".")
    assert (tmp_path / "correlation.tsv").exists()
    cli(LAMBDA, "-m", "ACG,AG", "-k", 1, "--outdir", ".")
    assert not (tmp_path / "correlation.tsv").exists()


def test_a_failure_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    mw.write_report(mw.race("AC", EVEN), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(page, "render_page", interrupt)
    for folder in (tmp_path, tmp_path / "new" / "deeper"):
        with pytest.raises(KeyboardInterrupt):
            mw.write_report(mw.race("GT", EVEN), folder)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_names_stay_text(tmp_path):
    race = mw.race(dict(zip(HOSTILE, WORDS, strict=True)), EVEN, observed=LAMBDA)
    mw.write_report(race, tmp_path)
    safe = ["'=1+1", "a b c", '"quoted', HOSTILE[3], HOSTILE[4], "'@x", "酵素"]
    assert read(tmp_path, "motifs")["motif"] == safe
    for text in ((tmp_path / "report.html").read_text(), race._repr_html_()):
        assert "<script" not in text
        assert html.escape(HOSTILE[3]) in text
    assert list(race.table.motif) == HOSTILE


def test_a_report_for_each_record(tmp_path):
    records = fasta("NN", random_dna(300), random_dna(900))
    mw.write_report(mw.scan(records, "ACG,AG", per_record=True, observed=True), tmp_path)
    summary = read(tmp_path, "summary")
    assert (summary["record"], summary["bases_counted"]) == (
        ["r0", "r1", "r2"],
        ["0", "300", "900"],
    )
    assert read(tmp_path, "background")["record"] == ["r1"] * 4 + ["r2"] * 4
    assert "Record r2" in (tmp_path / "report.html").read_text()


def test_the_grid_is_bounded(tmp_path):
    mw.write_report(mw.race("A" * 39 + "C", EVEN), tmp_path)
    distribution = read(tmp_path, "distribution")
    assert len(distribution["wait"]) <= 400
    assert float(distribution["sf"][-1]) == close(1e-4, 1e-6)


def test_the_page_shows_each_lower_order_as_a_run_at_that_order_would(cli, tmp_path):
    reads = fasta(*(random_dna(12, seed) + "AAA" for seed in range(300))).getvalue()
    cli("-", "-m", "AAAA", "-k", 2, "--outdir", ".", stdin=reads)
    shown = re.findall(r"order \d</td>\s*<td>(.*?)<", (tmp_path / "report.html").read_text())
    runs = [columns(cli("-", "-m", "AAAA", "-k", k, stdin=reads).stdout) for k in range(3)]
    assert shown == [f"{float(run['mean_wait_any'][0]):.4g}" for run in runs]


def test_the_plot_shows_the_table():
    race = mw.race("ACG,ATG,AG", EVEN, observed=LAMBDA)
    figure = race.plot()
    chances, waits, overlaps = (part.axes for part in figure.subfigs)
    bars = [bar.get_width() for bar in chances[0].patches]
    assert bars == close([1 / 6, 1 / 6, 2 / 3, *race.table.observed_p_first])
    assert [axes.get_title("left") for axes in waits[:2]] == ["any motif", "AG first"]
    for curve in waits[1].patches:
        heights, edges, _ = curve.get_data()
        assert heights @ np.diff(np.log2(edges)) == close(1, 0.01)
    assert overlaps[0].images[0].get_array().shape == (3, 3)
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "motifs", [["N"], ["AG"], ["A" * 19 + "C"], [random_dna(9, seed) for seed in range(200)]]
)
def test_labels_neither_overlap_nor_leave_the_figure(motifs):
    figure = mw.race(motifs, EVEN, reduce=True, observed=LAMBDA).plot()
    figure.draw_without_rendering()
    for axes in figure.axes:
        assert figure.bbox.padded(2).contains(*axes.get_tightbbox().min)
        assert figure.bbox.padded(2).contains(*axes.get_tightbbox().max)
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            ticks = [tick for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high]
            boxes = [tick.label1.get_window_extent() for tick in ticks if tick.label1.get_visible()]
            assert all(box.count_overlaps(boxes) <= 1 for box in boxes)


# Loads the page in a frame and writes what the browser made of it into the outer document.
PROBE = """<iframe src="report.html" width="1000" onload="const page = this.contentDocument;
document.body.textContent = JSON.stringify({
  images: [...page.images].map(image => image.naturalWidth),
  scripts: page.scripts.length,
  answer: page.getElementById('answer').innerText,
  names: [...page.querySelectorAll('#motifs td.motif')].map(cell => cell.textContent),
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
})"></iframe>"""


def test_the_page_in_a_browser(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on PATH")
    race = mw.race(dict(zip(HOSTILE, WORDS, strict=True)), EVEN, observed=LAMBDA)
    mw.write_report(race, tmp_path)
    assert not re.search(r'(src|href)="(?!data:|#)', (tmp_path / "report.html").read_text())
    (tmp_path / "probe.html").write_text(PROBE)
    off = ["gpu", "quic", "background-networking", "component-update", "sync"]
    flags = ["--headless", "--no-first-run", "--allow-file-access-from-files", "--dump-dom"]
    flags += [f"--disable-{feature}" for feature in off]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    address = (tmp_path / "probe.html").as_uri()
    arguments = [chromium, *flags, f"--user-data-dir={tmp_path / 'profile'}", address]
    dom = subprocess.run(arguments, capture_output=True, text=True, timeout=120).stdout
    found = json.loads(html.unescape(re.search(r"<body>(.*?)\s*</body>", dom, re.DOTALL)[1]))
    assert len(found["images"]) == 3
    assert min(found["images"]) > 500
    assert (found["scripts"], found["overflow"]) == (0, 0)
    assert found["names"] == [re.sub(r"\s", " ", name) for name in HOSTILE]
    assert "The real sequence differs" in found["answer"]
