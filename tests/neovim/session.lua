-- Drives `spackle lsp` from a real editor: types a slip, waits for its diagnostic, and applies the quick fix.
-- Run: SPACKLE=target/debug/spackle nvim --headless --clean -n -c 'luafile tests/neovim/session.lua'

local function wait_for_diagnostics(count)
  local arrived = vim.wait(20000, function() return #vim.diagnostic.get(0) == count end, 10)
  assert(arrived, "wanted " .. count .. " diagnostics, got " .. vim.inspect(vim.diagnostic.get(0)))
  return vim.diagnostic.get(0)
end

local function session()
  local valid = { "def area(r):", '    return ("😀", max(r, 0))' }
  vim.cmd("edit " .. vim.fn.tempname() .. ".py")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, valid)
  local id = vim.lsp.start_client({ name = "spackle", cmd = { os.getenv("SPACKLE"), "lsp" } })
  vim.lsp.buf_attach_client(0, id)
  assert(vim.wait(20000, function() return (vim.lsp.get_client_by_id(id) or {}).initialized end, 10), "no server")

  vim.cmd("normal! G$x")
  -- The error's place may come before its fix is known.
  vim.wait(20000, function() return vim.inspect(vim.diagnostic.get(0)):find("insert", 1, true) ~= nil end, 10)
  local diagnostic = wait_for_diagnostics(1)[1]
  assert(diagnostic.source == "spackle" and diagnostic.message:find("insert `)`", 1, true), diagnostic.message)

  local params = vim.lsp.util.make_range_params(0, "utf-16")
  params.context = { diagnostics = {} }
  local actions = vim.lsp.buf_request_sync(0, "textDocument/codeAction", params, 20000)[id].result
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  wait_for_diagnostics(0)
  local lines = vim.api.nvim_buf_get_lines(0, 0, -1, true)
  assert(vim.deep_equal(lines, valid), vim.inspect(lines))
end

local passed, failure = pcall(session)
io.stdout:write(passed and "neovim: the quick fix restored the file\n" or failure .. "\n")
vim.cmd(passed and "quitall!" or "cquit!")
