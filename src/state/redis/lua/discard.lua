--[[
  Drops a tally that is only staged, unless a snapshot holds the shard. A listed one does not expire, and stays.

  KEYS  tally:ID, snapshot
]]
if redis.call('HEXISTS', KEYS[2], 'id') == 0 and redis.call('TTL', KEYS[1]) >= 0 then
  redis.call('UNLINK', KEYS[1])
end
