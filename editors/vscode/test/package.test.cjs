// Checks the unpacked archive, whose folder is the argument.

const assert = require("node:assert/strict");
const { existsSync, readFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { resolve } = require("node:path");
const { test } = require("node:test");

const inArchive = (path) => resolve(process.argv[2], path);
const readJson = (path) => JSON.parse(readFileSync(inArchive(path), "utf8"));
const { main, contributes, capabilities } = readJson("package.json");

test("the archive holds what its manifest names, and the client library", () => {
  assert.ok(readJson(contributes.languages[0].configuration).comments);
  assert.equal(readJson(contributes.grammars[0].path).scopeName, contributes.grammars[0].scopeName);
  assert.ok(existsSync(inArchive(main)));
  assert.ok(createRequire(inArchive(main)).resolve("vscode-languageclient/node").startsWith(inArchive(".")));
});

test("an untrusted workspace can set none of the settings", () => {
  const settings = Object.keys(contributes.configuration.properties);
  assert.deepEqual(capabilities.untrustedWorkspaces.restrictedConfigurations, settings);
});
