--[[
  Deletes the marks and buckets of claims whose time is up. They have no TTL, since a volatile-* policy would evict
  them early, and records would then count twice.

  KEYS  expiry, then the keys that seemed to be due

  Returns the keys that are due next, up to 100.
]]
local expiry, now = KEYS[1], tonumber(redis.call('TIME')[1])
for index = 2, #KEYS do
  if tonumber(redis.call('ZSCORE', expiry, KEYS[index]) or math.huge) <= now then
    redis.call('UNLINK', KEYS[index])
    redis.call('ZREM', expiry, KEYS[index])
  end
end
return redis.call('ZRANGEBYSCORE', expiry, '-inf', now, 'LIMIT', 0, 100)
