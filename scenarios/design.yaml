# yaml-language-server: $schema=scenario.schema.json
title: A town's design population and water demand, for a calculation sheet
# Change the town's name, its counts and the years. Then:
#   urbpipe run design.yaml
#   urbpipe report outputs/design --working
years: {end: 2056, show: [2026, 2041, 2056]} # the base year, 15 years on and 30 years on

sources:
  cities:
    values: # these counts are invented
      Newtown: {1971: 28400, 1981: 41250, 1991: 57900, 2001: 76300, 2011: 94800}

cities:
  water: {standard: cpheeo, sewered: true} # India's figures, second-hand. Each can be overridden

adopt: mean # the variant put forward
variants:
  arithmetic: {cities: {method: arithmetic}}
  geometric: {cities: {method: geometric}}
  incremental: {cities: {method: incremental}}
  decreasing: {cities: {method: decreasing_rate}}
  mean: {cities: {method: {name: mean, of: [arithmetic, geometric, incremental]}}}
