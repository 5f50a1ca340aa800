--[[
  Describes the master that has a key. As a script, it finds that master in a cluster as any other call does.

  KEYS  the key, which is not touched

  Returns the text of INFO, or nothing if this user may not ask for it.
]]
local info = redis.pcall('INFO')
if type(info) ~= 'string' then return '' end
-- Which commands have run matters only during a rewrite: see server-info.ts.
if info:find('aof_rewrite_in_progress:1') or info:find('aof_rewrite_scheduled:1') then
  return info .. redis.call('INFO', 'commandstats')
end
return info
