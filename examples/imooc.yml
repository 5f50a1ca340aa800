# Boards for a course site whose referrers name what is being studied: http://www.imooc.com/video/678
#   hotsearch top access.log --config examples/imooc.yml --board videos

timezone: Asia/Shanghai
exclude: private

# Each named group becomes a field, and a column of `etl` and the archive.
captures:
  referrer: '^https?://www\.imooc\.com/(?<type>video|code|learn|article)/(?<id>\d+)'

# These need the token. `private: false` opens one to the public.
boards:
  videos: { field: id, where: type=video }
  codes: { field: id, where: type=code }
  learns: { field: id, where: type=learn }
  articles: { field: id, where: type=article }
  video-traffic: { field: id, where: type=video, weight: bytes }
