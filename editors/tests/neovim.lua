-- Edits the file of test_neovim.py, and prints what it saw as JSON.

local PATIENCE_MS = 20000
local clients = vim.lsp.get_clients or vim.lsp.get_active_clients

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE_MS, condition, 10), "gave up waiting for " .. what)
end

local function wait_for_diagnostics(count)
  wait_for(count .. " diagnostics", function()
    return #vim.diagnostic.get(0) == count
  end)
end

local function ask(method, row, column)
  local client = clients()[1]
  vim.api.nvim_win_set_cursor(0, { row, column })
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local answer = assert(vim.lsp.buf_request_sync(0, method, params, PATIENCE_MS))[client.id]
  return assert(answer.result, method .. " gave " .. vim.inspect(answer))
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function session()
  wait_for_diagnostics(1)
  local client = clients()[1]
  local seen = { root = client.config.root_dir, encoding = client.offset_encoding, comment = vim.bo.commentstring }
  seen.underlined = vim.tbl_map(function(it)
    return { it.lnum, lines()[it.lnum + 1]:sub(it.col + 1, it.end_col) }
  end, vim.diagnostic.get(0))

  -- The server gets only the change, whose place lies after the wide characters.
  vim.cmd("normal! 3G0f04x")
  wait_for_diagnostics(0)

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "listen {}" })
  local completion = ask("textDocument/completion", 4, #"listen {")
  seen.offered = vim.tbl_map(function(item)
    return item.label
  end, completion.items or completion)
  table.sort(seen.offered)
  vim.cmd("normal! iport   80")

  local hover = ask("textDocument/hover", 2, 1)
  seen.hover = table.concat(vim.lsp.util.convert_input_to_markdown_lines(hover.contents), "\n")

  if vim.lsp.buf.format then
    vim.lsp.buf.format({ timeout_ms = PATIENCE_MS })
  else
    vim.lsp.buf.formatting_sync(nil, PATIENCE_MS)
  end
  seen.formatted = lines()

  vim.cmd("hide edit %:p:h/new.styx")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "a 1 2" })
  wait_for_diagnostics(1)
  seen.servers_after_second_file = #clients()
  return seen
end

-- A set-up may rely on start-up having ended.
vim.schedule(function()
  local ok, result = xpcall(session, debug.traceback)
  if ok then
    io.stdout:write(vim.json.encode(result))
  else
    io.stderr:write(result, "\n", vim.inspect({ lines(), vim.diagnostic.get(0) }))
  end
  vim.cmd(ok and "qall!" or "cquit!")
end)
