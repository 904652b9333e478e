-- Attaches `scadlens serve` to the open file, and prints its diagnostics and one hover as JSON.

local patience = 20000

local function probe()
  local client = vim.lsp.start_client({
    name = "scadlens",
    cmd = { "scadlens", "serve" },
    root_dir = vim.fn.getcwd(),
  })
  vim.lsp.buf_attach_client(0, assert(client, "the server did not start"))
  assert(vim.wait(patience, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostics")

  local answers = assert(vim.lsp.buf_request_sync(0, "textDocument/hover", {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = vim.json.decode(vim.env.HOVER_POSITION),
  }, patience))
  return { diagnostics = vim.diagnostic.get(0), hover = answers[client].result }
end

local succeeded, outcome = pcall(probe)
if succeeded then
  io.stdout:write(vim.json.encode(outcome))
  vim.cmd("qall!")
else
  io.stderr:write(tostring(outcome))
  vim.cmd("cquit")
end
