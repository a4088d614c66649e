local function serve(pattern, cmd)
  local client
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = pattern,
    callback = function(event)
      client = client or vim.lsp.start_client({ name = "gram", cmd = cmd })
      vim.lsp.buf_attach_client(event.buf, client)
      vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    end,
  })
end

serve("*.tiny", { "gram-lsp", vim.fn.stdpath("config") .. "/tiny.gram" })
serve("*.gram", { "gram-lsp" })

vim.keymap.set("n", "gd", vim.lsp.buf.definition)
vim.keymap.set("n", "gra", vim.lsp.buf.code_action)
vim.keymap.set("n", "grn", vim.lsp.buf.rename)
