--[[
  Swaps tallies for staged ones, unless another worker has replaced one of them first or holds a snapshot.

  KEYS  tallies:BOARD, boards, snapshot, pending:BOARD, counts:BOARD, changes:BOARD, then positions if one moves,
        and tally:ID for each tally
  ARGV  JSON, then the packs of an erasure. The JSON has board, version, retainedFrom, snapshot (an id or false),
        erased, move, and the lists remove and add of { key, entry, pieces }, where key is an index into KEYS.

  Returns 1 if swapped. Otherwise discards the staged tallies and returns 0.
]]
local index, boards, snapshot, pending, counts, changes = unpack(KEYS, 1, 6)
local plan = cjson.decode(ARGV[1])
local function field(name) return plan.board .. ':' .. name end

local valid = redis.call('HGET', snapshot, 'id') == plan.snapshot
local move = plan.move
if move then
  local expected = move.expected ~= cjson.null and move.expected
  valid = valid and redis.call('HGET', KEYS[move.key], move.source) == expected
end
for _, tally in ipairs(plan.remove) do
  valid = valid and redis.call('SISMEMBER', index, tally.entry) == 1
end
for _, tally in ipairs(plan.add) do
  valid = valid and redis.call('HLEN', KEYS[tally.key]) == tally.pieces
end
if not valid then
  for _, tally in ipairs(plan.add) do
    if redis.call('TTL', KEYS[tally.key]) >= 0 then redis.call('UNLINK', KEYS[tally.key]) end
  end
  return 0
end

-- Deleting comes first: it is allowed when memory is full, and then so is the rest.
redis.call('HDEL', boards, field('version'))
for _, tally in ipairs(plan.remove) do
  redis.call('SREM', index, tally.entry)
  redis.call('UNLINK', KEYS[tally.key])
end
for _, tally in ipairs(plan.add) do
  redis.call('PERSIST', KEYS[tally.key])
  redis.call('SADD', index, tally.entry)
end
if move then redis.call('HSET', KEYS[move.key], move.source, move.next) end
local retainedFrom = tonumber(redis.call('HGET', boards, field('retainedFrom')) or 0)
if tonumber(plan.retainedFrom) > retainedFrom then redis.call('HSET', boards, field('retainedFrom'), plan.retainedFrom) end
redis.call('HSET', boards, field('version'), plan.version)
if not plan.erased or redis.call('HEXISTS', boards, field('total')) == 0 then return 1 end

-- Recent increments would keep the erased keywords. A watcher finds them missed.
redis.call('UNLINK', changes)
for at = 2, #ARGV do redis.call('RPUSH', pending, ARGV[at]) end
redis.call('HINCRBYFLOAT', boards, field('error'), plan.erased.error)
local total = tonumber(redis.call('HINCRBYFLOAT', boards, field('total'), plan.erased.change))
local first, last = math.huge, 0
for _, entry in ipairs(redis.call('SMEMBERS', index)) do
  local from, to = string.match(entry, ' (%S+) (%S+)')
  first, last = math.min(first, tonumber(from)), math.max(last, tonumber(to) - 1)
end
if first < math.huge then
  local oldest, newest = unpack(redis.call('HMGET', boards, field('oldest'), field('newest')))
  if retainedFrom == 0 and first > tonumber(oldest) then redis.call('HSET', boards, field('oldest'), first) end
  if last < tonumber(newest) then redis.call('HSET', boards, field('newest'), last) end
elseif total <= 0 and redis.call('EXISTS', pending) == 0 then
  for _, name in ipairs({ 'total', 'error', 'oldest', 'newest', 'retainedFrom', 'version' }) do
    redis.call('HDEL', boards, field(name))
  end
  redis.call('UNLINK', counts)
end
return 1
