#!/usr/bin/env lua
-- A priority queue and a word counter that, between them, use all of Lua 5.4.

--[==[ A long comment may hold ]] and ]=]. ]==]
local Queue <const> = {}
Queue.__index = Queue

function Queue.new(less, ...)
  local self = setmetatable({ size = 0, ["less"] = less; }, Queue)
  for _, item in ipairs { ... } do self:push(item) end
  return self
end

function Queue:push(item)
  local i = self.size + 1
  self.size, self[i] = i, item
  while i > 1 and self.less(self[i], self[i // 2]) do
    self[i], self[i >> 1], i = self[i >> 1], self[i], i // 2
  end
end

function Queue:pop()
  local top, i = self[1], 1
  self[1] = self[self.size]
  self[self.size], self.size = nil, self.size - 1
  repeat
    local child = i << 1
    if child > self.size then
      break
    elseif child < self.size and self.less(self[child + 1], self[child]) then
      child = child | 1
    end
    if not self.less(self[child], self[i]) then goto settled end
    self[i], self[child], i = self[child], self[i], child
  until false
  ::settled::
  return top;
end

local function hash(word)
  local h = 0x811C9DC5
  for i = #word, 1, -1 do
    h = (h ~ word:byte(i)) * 16777619 & ~(-1 << 32)
  end
  return h % 2 ^ 10
end

local text = [[
the quick brown fox]] .. " jumps\tover \z
  the \x6Cazy \100og \u{2014} caf\195\169, \"naïve\"" .. ' isn\'t it\
'

do
  local guard <close> = nil
  local counts, queue = {}, Queue.new(function(a, b) return a.n >= b.n end)
  for word in text:gmatch "%a+" do counts[word] = (counts[word] or 0) + 1 end
  for word, n in pairs(counts) do queue:push { word = word, n = n } end
  local first = queue:pop();
  (print)(first.word, first.n / 1e1, hash(first.word) <= .5 or 0x.8p1 ~= 3.)
  if first.n == 2 then print [=[twice]=] else print(true) end
end
