-- For wrk. With the argument `directions` it posts a new direction each time, and else it gets the URL.

-- Two smaller positive numbers with this prime as their sum are coprime, so no ray repeats.
local PRIME = 16777213
local STRIDE = 10368887
local SIGNS = { { 1, 1 }, { -1, 1 }, { -1, -1 }, { 1, -1 } }
local sent = 0

local function post_direction()
  sent = sent + 1
  local first, signs = sent * STRIDE % PRIME, SIGNS[sent % 4 + 1]
  local body = string.format('{"direction":[%d,%d]}', signs[1] * first, signs[2] * (PRIME - first))
  return wrk.format("POST", nil, { ["Content-Type"] = "application/json" }, body)
end

function init(arguments)
  -- Without a function `request`, wrk runs no Lua between requests.
  if arguments[1] == "directions" then
    request = post_direction
  end
end

function done(summary)
  local errors = 0
  for _, count in pairs(summary.errors) do
    errors = errors + count
  end
  local format = '{"replies": %d, "seconds": %f, "errors": %d}'
  print(string.format(format, summary.requests, summary.duration / 1e6, errors))
end
