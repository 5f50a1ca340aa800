--[[
  Describes the master that has a key. As a script, it finds that master in a cluster as any other call does.

  KEYS  the key, which is not touched

  Returns the text of INFO, or nothing if this user may not ask for it.
]]
local info = redis.pcall('INFO')
return type(info) == 'string' and info or ''
