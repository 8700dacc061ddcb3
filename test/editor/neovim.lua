-- Applies the code action whose title starts with $ACTION at $NEEDLE in the current file, as a user's mapping would.
local function main()
  local client = vim.lsp.start_client({
    name = 'opaq',
    cmd = { vim.env.NODE, vim.env.OPAQ, 'lsp', '--stdio' },
    root_dir = vim.fn.getcwd(),
  })
  vim.lsp.buf_attach_client(0, client)
  assert(vim.wait(60000, vim.lsp.buf.server_ready, 20), 'the server did not start')
  assert(vim.fn.search(vim.env.NEEDLE) > 0, 'the text was not found')

  local is_applied = false
  vim.ui.select = function(items, _, choose)
    for _, item in ipairs(items) do
      local action = item[2] or item.action
      if not is_applied and vim.startswith(action.title, vim.env.ACTION) and not action.disabled then
        is_applied = true
        choose(item)
      end
    end
  end
  -- The action is disabled until the project is indexed.
  for _ = 1, 60 do
    vim.lsp.buf.code_action()
    if vim.wait(1000, function() return is_applied and vim.bo.modified end, 20) then
      return vim.cmd('wall')
    end
  end
  error('the action was never offered')
end

local succeeded, message = pcall(main)
if not succeeded then
  io.stderr:write(message, '\n')
end
vim.cmd(succeeded and 'qall!' or 'cquit')
