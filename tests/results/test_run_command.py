"""Where `cgeblocks run` saves, and what it prints."""

from pathlib import Path

import tomli_w
from support import CHEAPER_IMPORTS, invented

from cgeblocks import load_results


def test_models_in_two_folders_keep_their_own_results(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("one", "two"):
        Path(name).mkdir()
        Path(name, "model.toml").write_text(tomli_w.dumps(invented(periods=1, description=name)))
        assert "replace" not in cli("run", f"{name}/model.toml")
    for name in ("one", "two"):
        assert load_results(f"results/{name}").manifest["description"] == name
    assert "replace the earlier" in cli("run", "one/model.toml")


def test_the_summary_ends_with_the_total(cli, tmp_path):
    (tmp_path / "names.csv").write_text("dimension,from,to\nregion,R01,West\n")
    config = invented(
        periods=1,
        data={"aggregation": "names.csv"},
        blocks={"sam_tools": {}},
        scenarios={"cheap": {"shocks": CHEAPER_IMPORTS}},
    )
    (tmp_path / "west.toml").write_text(tomli_w.dumps(config))
    words = cli("run", tmp_path / "west.toml", "--out", tmp_path / "out").split()
    assert words.index("R03") < words.index("West") < words.index("SUPRA")
    gdp = load_results(tmp_path / "out")["GDP_BP_REAL"].xs("West", level="region")
    expected = 100 * (gdp["cheap", 1] / gdp["baseline", 1] - 1)
    assert abs(float(words[words.index("West") + 1]) - expected) <= 0.005
