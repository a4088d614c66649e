-- Drives gram-lsp through Neovim's own client, as set up by init.lua. It prints
-- "ok NAME" for each test that passes.

local function equal(want, got)
  assert(vim.deep_equal(want, got), "want " .. vim.inspect(want) .. ", got " .. vim.inspect(got))
end

-- Waits until get() gives want.
local function eventually(want, get)
  vim.wait(30000, function() return vim.deep_equal(want, get()) end, 5)
  equal(want, get())
end

local function open(name, text)
  local file = assert(io.open(name, "wb"))
  file:write(text)
  file:close()
  vim.cmd("silent edit! " .. name)
  eventually(true, function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client ~= nil and client.initialized
  end)
end

local function lines() return vim.api.nvim_buf_get_lines(0, 0, -1, true) end

-- Returns the line and the text of what each diagnostic underlines.
local function underlined()
  return vim.tbl_map(function(d)
    return (d.lnum + 1) .. ":" .. (lines()[d.lnum + 1] or ""):sub(d.col + 1, d.end_col)
  end, vim.diagnostic.get(0))
end

local function move_to(line, text)
  vim.api.nvim_win_set_cursor(0, { line, lines()[line]:find(text, 1, true) - 1 })
end

local function request(method)
  local _, response = next(assert(vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(), 30000)))
  return assert(response.result, vim.inspect(response))
end

local tests = {}

function tests.astral_characters()
  open("astral.tiny", 'print "𝄞😀" ) ;\nlet 𐐀 = "😀" ];\n')
  eventually({ "1:)", "2:]" }, underlined)
  local after = #'print "𝄞😀" '
  vim.api.nvim_buf_set_text(0, 0, after, 0, after + 1, { '+ "𝄞" ?' })
  eventually({ "1:?", "2:]" }, underlined)
end

function tests.crlf()
  open("crlf.tiny", "# one\r\nprint 1;\r\nprint 2 );\r\n")
  equal("dos", vim.bo.fileformat)
  eventually({ "3:)" }, underlined)
  vim.api.nvim_buf_set_lines(0, 1, 2, true, { "let a = 1;", "let let b = 2;" })
  eventually({ "3:let", "4:)" }, underlined)
end

function tests.quick_fix()
  open("fix.tiny", 'print ("😀" + 2;\n')
  eventually({ "1:;" }, underlined)
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  eventually({}, underlined)
  equal(1, select(2, lines()[1]:gsub('^print %("😀"%)? %+ 2%)?;$', "")))
end

function tests.completion_after_quick_edits()
  open("quick.tiny", "print 0;\n")
  for _, client in pairs(vim.lsp.buf_get_clients(0)) do
    client.config.flags.debounce_text_changes = 0 -- one message for each edit
  end
  for i = 1, 199 do
    vim.api.nvim_buf_set_lines(0, i - 1, i - 1, true, { ('let é%d = "😀";'):format(i) })
  end
  vim.api.nvim_buf_set_text(0, 199, #"print ", 199, #"print 0", { "é19" })
  move_to(200, ";")
  local want = { "é19" }
  for i = 190, 199 do table.insert(want, "é" .. i) end
  equal(want, vim.tbl_map(function(item) return item.label end, request("textDocument/completion")))
  eventually({}, underlined)
end

function tests.folding()
  open("fold.tiny", "# one\n# two\nfunc f() {\n  print 1;\n  print 2;\n}\nprint 3;\n")
  for _, range in ipairs(request("textDocument/foldingRange")) do
    vim.cmd(("%d,%dfold"):format(range.startLine + 1, range.endLine + 1))
  end
  equal({ 2, 2, 5, 5, 5, -1, -1 }, vim.tbl_map(vim.fn.foldclosedend, { 1, 2, 3, 4, 5, 6, 7 }))
end

function tests.rename()
  open("rename.tiny", 'let x = 1;\nfunc f(x) { return x; }\nprint "😀x" + x; # x\n')
  move_to(3, "x;")
  vim.lsp.buf.rename("größe")
  eventually({ "let größe = 1;", "func f(x) { return x; }", 'print "😀x" + größe; # x' }, lines)
end

function tests.gram_file()
  open("sum.gram", 'Top=Sum\nSum = "1"\n|Sum "+" Sum\n')
  eventually({ "3:Sum" }, underlined)
  assert(vim.diagnostic.get(0)[1].message:find("conflict"))
  vim.lsp.util.apply_text_edits(request("textDocument/formatting"), vim.api.nvim_get_current_buf(), "utf-16")
  equal({ "Top = Sum", 'Sum = "1"', '    | Sum "+" Sum' }, lines())
  move_to(1, "Sum")
  vim.lsp.buf.definition()
  eventually({ 2, 0 }, function() return vim.api.nvim_win_get_cursor(0) end)
end

for name, test in pairs(tests) do
  local ok, err = pcall(test)
  io.stdout:write(ok and "ok " .. name .. "\n" or "FAIL " .. name .. ": " .. err .. "\n")
end
vim.cmd("qall!")
