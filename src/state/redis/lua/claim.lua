--[[
  Gives each key to the first owner that claims it. Claiming again gives the same answer, so a replay is safe.

  KEYS  claims:BUCKET, expiry
  ARGV  the bucket's seconds to live, the most claims it may hold, then keys and owners in turn

  Returns a digit for each claim: 0 refused, 1 granted, 2 granted but not remembered as the bucket is full.
]]
local bucket, reply = KEYS[1], {}
local room = tonumber(ARGV[2]) - redis.call('HLEN', bucket)
for at = 3, #ARGV, 2 do
  local holder = redis.call('HGET', bucket, ARGV[at])
  if holder then
    reply[#reply + 1] = holder == ARGV[at + 1] and '1' or '0'
  elseif room > 0 then
    redis.call('HSET', bucket, ARGV[at], ARGV[at + 1])
    room, reply[#reply + 1] = room - 1, '1'
  else
    reply[#reply + 1] = '2'
  end
end
redis.call('PERSIST', bucket)
redis.call('ZADD', KEYS[2], redis.call('TIME')[1] + ARGV[1], bucket)
return table.concat(reply)
