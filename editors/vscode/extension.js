// Starts `styx lsp`, and starts it again when asked to or when its setting changes.

const { execFile } = require("node:child_process");
const { homedir } = require("node:os");
const { promisify } = require("node:util");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const PATH_SETTING = "styx.path";
const PROBE_TIMEOUT_MS = 10_000;

/** @type {LanguageClient | undefined} */
let client;
/** Starts and stops take turns, so that two servers never run at once. */
let lastTurn = Promise.resolve();

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
function activate(context) {
  const outputChannel = vscode.window.createOutputChannel("Styx", { log: true });
  /** @type {() => Promise<void>} */
  const restart = () => inTurn(() => stop().then(() => start(outputChannel)));
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("styx.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(PATH_SETTING) && restart()),
  );
  return restart();
}

/** @returns {Promise<void>} */
function deactivate() {
  return inTurn(stop);
}

/**
 * @param {() => Promise<void>} action
 * @returns {Promise<void>}
 */
function inTurn(action) {
  lastTurn = lastTurn.then(action, action);
  return lastTurn;
}

/**
 * @param {vscode.LogOutputChannel} outputChannel
 * @returns {Promise<void>}
 */
async function start(outputChannel) {
  const command = vscode.workspace.getConfiguration().get(PATH_SETTING, "") || "styx";
  // Windows looks for a command in the working folder first, so that must not be an untrusted one.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri : undefined;
  const cwd = folder?.scheme === "file" ? folder.fsPath : homedir();

  const fault = await findFault(command, cwd);
  if (fault) {
    // Not awaited: the message may stay open while the setting is mended.
    void vscode.window
      .showErrorMessage(`${fault} Install Styx with its language server, or set "${PATH_SETTING}".`, "Open Setting")
      .then((choice) => choice && vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING));
    return;
  }
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "styx" }));
  const server = { command, args: ["lsp"], options: { cwd } };
  client = new LanguageClient("styx", "Styx", server, { documentSelector, outputChannel });
  await client.start();
}

/** @returns {Promise<void>} */
async function stop() {
  const stopping = client;
  client = undefined;
  // A server that is stuck must not keep a new one from starting.
  await stopping?.dispose().catch((error) => stopping.error("The server did not stop.", error, false));
}

/**
 * Says why the command cannot serve, which the client library reports only as a lost connection.
 * @param {string} command
 * @param {string} cwd
 * @returns {Promise<string | undefined>}
 */
async function findFault(command, cwd) {
  try {
    await promisify(execFile)(command, ["lsp", "--help"], { cwd, timeout: PROBE_TIMEOUT_MS });
    return undefined;
  } catch (error) {
    const { code } = /** @type {import("node:child_process").ExecFileException} */ (error);
    if (code === "ENOENT") return `The command "${command}" was not found.`;
    if (typeof code === "number") return `The command "${command}" has no language server; it may be too old.`;
    return `The command "${command}" could not be run (${code ?? "it gave no answer"}).`;
  }
}

module.exports = { activate, deactivate };
