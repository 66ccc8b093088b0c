"""Headless Neovim, with nothing but a set-up from the manual. `neovim.lua` plays the user."""

import json
import os
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
WIDE_LINE = 'limits {"😀😀" 1, 日本語 70000}'


@pytest.mark.parametrize(
    "variable, set_up, encoding",
    [("NVIM_NEW", "styx.lua", "utf-8"), ("NVIM_OLD", "styx-before-0.11.lua", "utf-16")],
)
def test_a_session(project, tmp_path, variable, set_up, encoding):
    (project / "inner").mkdir()
    file = project / "inner/app.styx"
    file.write_text(f"@schema ../app.schema.styx\nname    web\n{WIDE_LINE}\n", encoding="utf-8")
    homes = {f"XDG_{name}_HOME": str(tmp_path / name) for name in ("CONFIG", "DATA", "STATE", "CACHE")}
    run = subprocess.run(
        [os.environ[variable], "--headless", "-n", "-u", HERE.parent / "neovim" / set_up, file, "-S", HERE / "neovim.lua"],
        env=os.environ | homes,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout)

    assert (seen["root"], seen["encoding"], seen["comment"]) == (str(project), encoding, "// %s")
    assert seen["underlined"] == [[2, "70000"]]
    assert seen["offered"] == ["host", "port"]
    assert "What the service is called." in seen["hover"]
    assert seen["formatted"] == [
        "@schema ../app.schema.styx",
        "name web",
        WIDE_LINE.replace("70000", "7"),
        "listen {port 80}",
    ]
    assert seen["servers_after_second_file"] == 1
