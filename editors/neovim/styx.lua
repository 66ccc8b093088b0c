vim.filetype.add({ extension = { styx = "styx" } })

vim.lsp.config("styx", {
  cmd = { "styx", "lsp" },
  filetypes = { "styx" },
  root_markers = { ".styx-config.styx", ".git" },
})
vim.lsp.enable("styx")

vim.api.nvim_create_autocmd("FileType", { pattern = "styx", command = [[setlocal commentstring=//\ %s]] })
