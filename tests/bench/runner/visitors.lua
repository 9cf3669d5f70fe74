-- For wrk: every request comes from another visitor.
local visitor = 0

function request()
  visitor = visitor + 1
  wrk.headers["Cookie"] = "visitor=wrk" .. visitor
  return wrk.format()
end
