"""Each feature, through pytest-lsp posing as VS Code. An answer that VS Code did not ask for is an error."""

import asyncio
import re

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pygls.workspace import TextDocument

PATIENCE_SECONDS = 20
HEADER = "@schema ./app.schema.styx\n"


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=["styx", "lsp", "--stdio"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    yield
    await asyncio.wait_for(lsp_client.shutdown_session(), PATIENCE_SECONDS)


@pytest.fixture
async def editor(client, project):
    editor = Editor(client, project)
    folder = lsp.WorkspaceFolder(uri=project.as_uri(), name="project")
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    params = lsp.InitializeParams(capabilities=capabilities, root_uri=folder.uri, workspace_folders=[folder])
    editor.server = (await asyncio.wait_for(client.initialize_session(params), PATIENCE_SECONDS)).capabilities
    return editor


class Editor:
    """One open document. Its own copy of the text is kept by pygls, in UTF-16 positions."""

    def __init__(self, client, project):
        self.client, self.project = client, project

    def open(self, text, name="app.styx", uri=None):
        """A `|` in the text places the cursor."""
        self.uri = uri or (self.project / name).as_uri()
        before = text.partition("|")[0].split("\n")
        self.cursor = lsp.Position(len(before) - 1, len(before[-1].encode("utf-16-le")) // 2)
        self.document = TextDocument(self.uri, text.replace("|", ""), version=1)
        self.id = lsp.TextDocumentIdentifier(self.uri)
        item = lsp.TextDocumentItem(self.uri, "styx", 1, self.document.source)
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def apply(self, edits):
        edits = sorted(edits, key=lambda edit: edit.range.start)[::-1]
        changes = [lsp.TextDocumentContentChangePartial(range=edit.range, text=edit.new_text) for edit in edits]
        for change in changes:
            self.document.apply_change(change)
        self.document.version += 1
        versioned = lsp.VersionedTextDocumentIdentifier(version=self.document.version, uri=self.uri)
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(versioned, changes))
        return self.document.source

    def apply_workspace_edit(self, edit):
        by_uri = edit.changes or {change.text_document.uri: change.edits for change in edit.document_changes}
        return self.apply(by_uri[self.uri])

    def text_in(self, range):
        return text_in(self.document, range)

    async def ask(self, feature, params, **more):
        request = getattr(self.client, f"text_document_{feature}_async")
        return await asyncio.wait_for(request(params(text_document=self.id, **more)), PATIENCE_SECONDS)

    async def underlined(self, *expected):
        """Waits until the diagnostics cover just these texts."""
        for _ in range(PATIENCE_SECONDS * 100):
            diagnostics = self.client.diagnostics.get(self.uri)
            texts = diagnostics if diagnostics is None else [self.text_in(it.range) for it in diagnostics]
            if texts == list(expected):
                return diagnostics
            await asyncio.sleep(0.01)
        pytest.fail(f"expected diagnostics on {expected}, and the last were on {texts}: {diagnostics}")


def text_in(document, range):
    lines = [line.encode("utf-16-le") for line in document.lines]
    start, end = (len(b"".join(lines[: it.line])) + 2 * it.character for it in (range.start, range.end))
    return b"".join(lines)[start:end].decode("utf-16-le")


async def test_syntax_errors_come_and_go(editor):
    editor.open('"😀" 日本 extra\r\nb (1, 2)\r\n')
    errors = await editor.underlined("extra", ",")
    assert [error.code for error in errors] == ["extra-value", "comma-in-sequence"]
    assert {error.severity for error in errors} == {lsp.DiagnosticSeverity.Error}
    editor.apply([lsp.TextEdit(error.range, "") for error in errors])
    await editor.underlined()


async def test_an_untitled_buffer_is_checked(editor):
    editor.open("a 1 2\n", uri="untitled:Untitled-1")
    await editor.underlined("2")


async def test_closing_clears_the_diagnostics(editor):
    editor.open("a 1 2\n")
    await editor.underlined("2")
    editor.client.text_document_did_close(lsp.DidCloseTextDocumentParams(editor.id))
    await editor.underlined()


@pytest.mark.parametrize(
    "text, underlined, code, fixed",
    [
        ("name: web\n", "name:", "key-colon", "name web\n"),
        ("name = web\n", "=", "unexpected-equals", "name web\n"),
        (HEADER + "name web\nlevle @info\n", "levle", "unknown-key", HEADER + "name web\nlevel @info\n"),
    ],
    ids=["lint", "syntax", "schema"],
)
async def test_a_quick_fix_mends_its_diagnostic(editor, text, underlined, code, fixed):
    editor.open(text)
    [diagnostic] = await editor.underlined(underlined)
    assert diagnostic.code == code
    context = lsp.CodeActionContext([diagnostic])
    actions = await editor.ask("code_action", lsp.CodeActionParams, range=diagnostic.range, context=context)
    assert actions[0].kind == lsp.CodeActionKind.QuickFix
    assert editor.apply_workspace_edit(actions[0].edit) == fixed
    await editor.underlined()


async def test_a_schema_that_changes_on_disk_is_read_again(editor, project):
    editor.open(HEADER + "name web\nlisten.port 70000\n")
    await editor.underlined("70000")
    schema = project / "app.schema.styx"
    schema.write_text(schema.read_text().replace("@u16", "@u32"))
    # The client says nothing: the server looks at the disk itself.
    await editor.underlined()


async def completions(editor):
    answer = await editor.ask("completion", lsp.CompletionParams, position=editor.cursor)
    return {item.label: item for item in getattr(answer, "items", answer)}


async def test_completion_offers_the_missing_keys_as_snippets(editor):
    editor.open(HEADER + "name web\nli|\n")
    items = await completions(editor)
    assert "name" not in items
    assert items["listen"].insert_text_format == lsp.InsertTextFormat.Snippet
    assert re.match(r"(?s)listen \{.*\$.*\}\n$", editor.apply([items["listen"].text_edit]).removeprefix(HEADER + "name web\n"))


async def test_completion_offers_variants(editor):
    editor.open(HEADER + "name web\nlevel @|\n")
    items = await completions(editor)
    assert sorted(items) == ["@debug", "@info"]
    assert editor.apply([items["@info"].text_edit]) == HEADER + "name web\nlevel @info\n"


async def test_hover_gives_the_type_and_the_doc_comment(editor):
    editor.open(HEADER + 'listen {host "😀😀😀", po|rt 80}\n')
    hover = await editor.ask("hover", lsp.HoverParams, position=editor.cursor)
    assert "@u16" in hover.contents.value and "The port to bind." in hover.contents.value
    assert editor.text_in(hover.range) == "port"


async def test_definition_leads_into_the_schema(editor, project):
    editor.open(HEADER + "listen.po|rt 80\n")
    answer = await editor.ask("definition", lsp.DefinitionParams, position=editor.cursor)
    [place] = [answer] if isinstance(answer, lsp.Location) else answer
    uri, range = (place.uri, place.range) if isinstance(place, lsp.Location) else (place.target_uri, place.target_selection_range)
    assert uri == (project / "app.schema.styx").as_uri()
    assert text_in(TextDocument(uri), range) == "port"


async def test_references_and_rename_find_each_use_of_a_type(editor, project):
    schema = (project / "app.schema.styx").read_text()
    editor.open(schema.replace("admin? @Lis", "admin? @Lis|"), name="app.schema.styx")
    context = lsp.ReferenceContext(include_declaration=True)
    places = await editor.ask("references", lsp.ReferenceParams, position=editor.cursor, context=context)
    assert sorted(place.range.start.line for place in places) == [2, 3, 7]
    edit = await editor.ask("rename", lsp.RenameParams, position=editor.cursor, new_name="Socket")
    assert editor.apply_workspace_edit(edit) == schema.replace("Listen", "Socket")


async def test_the_schema_path_is_a_link(editor, project):
    editor.open(HEADER)
    [link] = await editor.ask("document_link", lsp.DocumentLinkParams)
    assert (editor.text_in(link.range), link.target) == ("./app.schema.styx", (project / "app.schema.styx").as_uri())


async def test_formatting(editor):
    editor.open('"😀"    1\nb {\nc   2\n}')
    edits = await editor.ask("formatting", lsp.DocumentFormattingParams, options=lsp.FormattingOptions(4, True))
    assert editor.apply(edits) == '"😀" 1\nb {\n    c 2\n}\n'


NESTED = "server {\n    host 😀\n    ports (\n        8|0\n    )\n}\n"


async def test_symbols_nest(editor):
    editor.open(NESTED)
    [server] = await editor.ask("document_symbol", lsp.DocumentSymbolParams)
    assert [server.name] + [child.name for child in server.children] == ["server", "host", "ports"]
    assert editor.text_in(server.children[0].range) == "host 😀"


async def test_folds(editor):
    editor.open(NESTED)
    folds = await editor.ask("folding_range", lsp.FoldingRangeParams)
    assert sorted((fold.start_line, fold.end_line) for fold in folds) == [(0, 4), (2, 3)]


async def test_a_selection_grows_from_the_scalar_to_the_entry(editor):
    editor.open(NESTED)
    [selection] = await editor.ask("selection_range", lsp.SelectionRangeParams, positions=[editor.cursor])
    texts = []
    while selection:
        texts.append(editor.text_in(selection.range))
        selection = selection.parent
    assert texts[0] == "80" and "ports (\n        80\n    )" in texts
    assert all(inner in outer for inner, outer in zip(texts, texts[1:]))


async def test_semantic_tokens_have_standard_types_and_stay_on_their_lines(editor):
    editor.open('"😀" "one\ntwo" // 日本\nport 80\n')
    legend = editor.server.semantic_tokens_provider.legend.token_types
    assert set(legend) <= {kind.value for kind in lsp.SemanticTokenTypes}
    data = (await editor.ask("semantic_tokens_full", lsp.SemanticTokensParams)).data
    line, column, kinds = 0, 0, {}
    for down, right, length, kind, _ in zip(*[iter(data)] * 5):
        line, column = line + down, right + (0 if down else column)
        kinds[editor.text_in(lsp.Range(lsp.Position(line, column), lsp.Position(line, column + length)))] = legend[kind]
    expected = {'"😀"': "property", '"one': "string", 'two"': "string", "// 日本": "comment", "port": "property"}
    assert expected.items() <= kinds.items()
