--[[
  Commits one batch: all of it, or nothing if a position has moved.

  KEYS  positions, boards, counters, outbox, expiry, then the keys of the batch's sources, boards, tallies and stream
  ARGV  the plan as JSON, then the pieces, increments and archive segment in the plan's order.
        The plan has numbers as strings, and keys as indexes into KEYS.

  Returns how many commits the shard has had, or 0 if this one is refused.

  A script cannot be rolled back, so every check comes before the first write. When memory is full, Redis
  refuses a script's first write and none of the later ones.
]]
local positions, boards, counters, outbox, expiry = unpack(KEYS, 1, 5)
local plan, at = cjson.decode(ARGV[1]), 1

local function nextBlob()
  at = at + 1
  return ARGV[at]
end

for _, move in ipairs(plan.positions) do
  local stored = redis.call('HGET', positions, move.source) or redis.call('GET', KEYS[move.key])
  if stored ~= move.expected then return 0 end
end

for _, move in ipairs(plan.positions) do
  if move.ttl then
    redis.call('SET', KEYS[move.key], move.next)
    redis.call('ZADD', expiry, redis.call('TIME')[1] + move.ttl, KEYS[move.key])
  else
    redis.call('HSET', positions, move.source, move.next)
  end
end

for _, board in ipairs(plan.boards) do
  local name, changes = board.name, KEYS[board.keys.changes]
  for _, tally in ipairs(board.tallies) do
    for index = 0, tally.pieces - 1 do
      redis.call('HSET', KEYS[tally.key], index, nextBlob())
    end
    redis.call('SADD', KEYS[board.keys.tallies], tally.entry)
  end

  local watched = redis.call('EXISTS', KEYS[board.keys.watched]) == 1
  for _ = 1, board.packs do
    local pack = nextBlob()
    redis.call('RPUSH', KEYS[board.keys.pending], pack)
    if watched then
      redis.call('RPUSH', changes, pack)
      redis.call('LTRIM', changes, -plan.changesKept, -1)
      redis.call('EXPIRE', changes, plan.watchSeconds)
    end
  end
  redis.call('HINCRBY', boards, name .. ':packs', board.packs)

  local oldest, newest = unpack(redis.call('HMGET', boards, name .. ':oldest', name .. ':newest'))
  if not oldest or tonumber(board.oldest) < tonumber(oldest) then oldest = board.oldest end
  if not newest or tonumber(board.newest) > tonumber(newest) then newest = board.newest end
  redis.call('HSET', boards, name .. ':oldest', oldest, name .. ':newest', newest, name .. ':version', plan.version)
  redis.call('HINCRBYFLOAT', boards, name .. ':total', board.total)
  if board.error then redis.call('HINCRBYFLOAT', boards, name .. ':error', board.error) end
end

if plan.archive then
  local segment, data = plan.archive, KEYS[plan.archive.keys.data]
  local stored = redis.call('HGET', outbox, segment.stream)
  local backlog = stored and cjson.decode(stored) or { from = segment.from, since = segment.at, bytes = 0 }
  backlog.to, backlog.bytes = segment.to, backlog.bytes + segment.bytes
  redis.call('HSET', outbox, segment.stream, cjson.encode(backlog))
  redis.call('RPUSH', KEYS[segment.keys.entries], table.concat({ segment.from, segment.to, segment.at, segment.bytes }, ' '))
  redis.call('RPUSH', data, nextBlob())
end

for name, count in pairs(plan.counters) do
  redis.call('HINCRBY', counters, name, count)
end
return redis.call('HINCRBY', boards, 'writes', 1)
