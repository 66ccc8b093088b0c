// Holds the grammar, run by VS Code's own engine, equal to the parser's tokens.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const require = createRequire(import.meta.url);
await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => require("../styx.tmLanguage.json"),
}).loadGrammar("source.styx");

// The first scope that fits decides.
const KIND_OF_SCOPE = [
  ["invalid", "Invalid"],
  ["comment", "Comment"],
  ["support.type.property-name", "Key"],
  ["keyword.other.key", "Key"],
  ["entity.other.attribute-name", "Key"],
  ["string.quoted.double", "Quoted"],
  ["string.quoted.other.raw", "Raw"],
  ["string.unquoted.heredoc", "Heredoc"],
  ["string.unquoted.bare", "Bare"],
  ["entity.name.type.tag", "Tag"],
  ["constant.language.unit", "Unit"],
  ["keyword.operator", "Sign"],
  ["punctuation", "Punctuation"],
  ["source", "Blanks"],
];

// Whether three slashes are a doc comment can depend on a later line, which a grammar cannot see.
const coarse = (kind) => kind.replace("DocComment", "Comment").replace(/^(Open.*|Close.*|Comma|Dot)$/, "Punctuation");

function scoped(source) {
  let state = textmate.INITIAL;
  return source.split(/\r?\n/).flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ scopes, startIndex, endIndex }) => [scopes, line.slice(startIndex, endIndex)]);
  });
}

function highlighted(source) {
  const kindOf = (scopes) => KIND_OF_SCOPE.find(([start]) => scopes.some((scope) => scope.startsWith(start)))[1];
  return runs(scoped(source).map(([scopes, text]) => [kindOf(scopes), text]));
}

/** Drops line breaks and joins neighbours of one kind, since the two sides cut text differently. */
function runs(tokens) {
  const joined = [];
  for (const [kind, written] of tokens) {
    const text = written.replace(/\r?\n/g, "");
    if (joined.at(-1)?.[0] === kind) joined.at(-1)[1] += text;
    else if (text) joined.push([kind, text]);
  }
  return joined;
}

test("every character of a valid document has the kind that the parser gives it", (context) => {
  assert.ok(process.env.STYX_TOKENS, "set STYX_TOKENS to the built `tokens` example, as .ci/check-editors does");
  const lines = execFileSync(process.env.STYX_TOKENS, { encoding: "utf8", maxBuffer: Infinity }).trim().split("\n");
  const documents = lines.map((line) => JSON.parse(line));
  for (const group of ["syntax", "schemas", "generated", "damaged"]) {
    assert.ok(documents.filter(({ id }) => id.startsWith(group)).length > 100, `too few documents in ${group}`);
  }
  for (const { id, tokens } of documents) {
    // The editor takes the mark off before the grammar sees the text.
    const shown = tokens.filter(([kind]) => kind !== "ByteOrderMark");
    const source = shown.map(([, text]) => text).join("");
    const [actual, expected] = [highlighted(source), runs(shown.map(([kind, text]) => [coarse(kind), text]))];
    assert.deepEqual({ id, source, runs: actual }, { id, source, runs: expected });
  }
  context.diagnostic(`${documents.length} documents`);
});

const textsWith = (scope, source) =>
  scoped(source).flatMap(([scopes, text]) => (scopes.some((name) => name.startsWith(scope)) ? [text] : []));

test("doc comments stand first on their line, among entries", () => {
  const source = "/// yes\na 1 /// no\n//// no\nb (\n  /// no\n)\nc {\n  /// too\n  d\n}";
  assert.deepEqual(textsWith("comment.line.documentation", source), ["/// yes", "/// too"]);
});

test("escapes are told from mistakes, and only in quotes", () => {
  const source = String.raw`a ("\n \u00e9 \u{1F600} \q \u12" r"\n\q" \n)`;
  assert.deepEqual(textsWith("constant.character.escape", source), ["\\n", "\\u00e9", "\\u{1F600}"]);
  assert.deepEqual(textsWith("invalid", source), ["\\q", "\\u"]);
});

test("a slip does not change the colours of the next line", () => {
  for (const slip of ["a = 1", "a <<end", "a b>", "a )", "}", "a (1, 2)", "a: 1", "# note", "a @!"]) {
    assert.deepEqual(highlighted(`${slip}\nport 80`).at(-1), ["Bare", "80"], slip);
    assert.ok(textsWith("support.type.property-name", `${slip}\nport 80`).includes("port"), slip);
  }
});
