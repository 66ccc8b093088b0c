from pathlib import Path

import pytest

EDITORS = Path(__file__).parent.parent
SET_UPS = [path for editor in ("neovim", "helix", "emacs") for path in sorted((EDITORS / editor).iterdir())]


@pytest.mark.parametrize("path", SET_UPS, ids=lambda path: path.name)
def test_the_manual_shows_the_whole_set_up(path):
    assert f"\n{path.read_text()}```\n" in (EDITORS.parent / "docs/editors.md").read_text()
