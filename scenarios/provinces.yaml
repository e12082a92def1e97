# yaml-language-server: $schema=scenario.schema.json
title: Four provinces that add up to their nation (invented figures)
# The provinces stop at the last census, and only the nation has a projection.
# Their shapes, for a map: ../data/provinces/provinces.geojson
years: {end: 2040, show: [2020, 2025, 2030, 2035, 2040]}

sources:
  total:
    - path: ../data/provinces/censuses.csv
      citation: Invented figures
    - path: ../data/provinces/national-projection.csv
      citation: Invented figures
  urban:
    path: ../data/provinces/censuses.csv
    citation: Invented figures
  regions:
    path: ../data/provinces/censuses.csv
    citation: Invented figures

control: all
apportion:
  method: calibrated # or constant_share, share_of_growth
  gap: step # or scale_counts, scale_parent
