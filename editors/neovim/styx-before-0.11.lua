---@type table<string, integer>
local client_of_root = {}

---@param folder string
---@return string|nil
local function find_root(folder)
  if vim.loop.fs_stat(folder .. "/.styx-config.styx") or vim.loop.fs_stat(folder .. "/.git") then
    return folder
  end
  local parent = vim.fn.fnamemodify(folder, ":h")
  return parent ~= folder and find_root(parent) or nil
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.styx",
  callback = function()
    vim.cmd([[setlocal filetype=styx commentstring=//\ %s omnifunc=v:lua.vim.lsp.omnifunc]])
    local root = find_root(vim.fn.expand("%:p:h")) or vim.fn.expand("%:p:h")
    if not vim.lsp.get_client_by_id(client_of_root[root] or 0) then
      client_of_root[root] = vim.lsp.start_client({ name = "styx", cmd = { "styx", "lsp" }, root_dir = root })
    end
    if client_of_root[root] then
      vim.lsp.buf_attach_client(0, client_of_root[root])
    end
  end,
})
