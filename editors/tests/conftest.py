from pathlib import Path

import pytest

SCHEMA = """\
/// What the service is called.
name @string
listen? @Listen
admin? @Listen
level? @enum{debug, info}
limits? @map(@u16)

Listen {
    host? @string
    /// The port to bind.
    port @u16
}
"""


@pytest.fixture
def project(tmp_path: Path) -> Path:
    """A folder with a root marker and a schema. Its name needs escaping in a URI."""
    root = tmp_path.resolve() / "a prøject #1"
    (root / ".git").mkdir(parents=True)
    (root / "app.schema.styx").write_text(SCHEMA)
    return root
