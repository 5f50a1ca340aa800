--[[
  Adds items to a list that expires unless coalesce.lua adopts them, if all those before them are there.
  Sent in one call, a sum would be held four times over: as input, in Lua, in the list and in the AOF's buffer.

  KEYS  sum:ID
  ARGV  how many items came before, the seconds until they expire, then the items
]]
local sum = KEYS[1]
if redis.call('LLEN', sum) ~= tonumber(ARGV[1]) then return end
redis.call('RPUSH', sum, unpack(ARGV, 3))
redis.call('EXPIRE', sum, ARGV[2])
