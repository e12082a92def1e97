# Worked examples that engineers have published.

plain-average-of-rates:
  source: a textbook's geometric increase
  scenario:
    years: {end: 2000}
    sources: {cities: {values: {1970: 5000, 1980: 7000, 1990: 8400}}}
    variants:
      plain: {cities: {method: {name: geometric, mean: arithmetic}}}
      geometric: {cities: {method: geometric}}
  figures:
    - {of: cities.population, where: {year: 2000}, within: 0.5, expect: [10920, 10776]}

decreasing-rate:
  source: a project report, which prints 154,251 and 210,121 from rounded rates
  scenario:
    years: {end: 2031}
    sources: {cities: {values: {1971: 27279, 1981: 39068, 1991: 68019, 2001: 80625, 2011: 112085}}}
    cities: {method: decreasing_rate}
  figures:
    - {of: cities.population, where: {year: [2021, 2031]}, within: 0.5, expect: [154253, 210127]}

ratio:
  source: a textbook's ratio method, which misprints 10,556
  scenario:
    years: {end: 2020}
    sources: {cities: {values: {2010: 8744}}}
    variants:
      given: {cities: {method: {name: ratio, parent: {2010: 343947, 2020: 415606}}}}
      total: {sources: {total: {values: {2010: 343947, 2020: 415606}}}, cities: {method: ratio}}
  figures:
    - {of: cities.population, where: {year: 2020}, within: 0.5, expect: [10566, 10566]}

mean-of-methods:
  source: the lecture's three textbook methods
  scenario:
    extends: town.yaml
    variants:
      mean: {cities: {method: {name: mean, of: [arithmetic, geometric, incremental]}}}
      weighted: {cities: {method: {name: mean, of: [arithmetic, geometric], weights: [3, 1]}}}
  figures:
    - {of: cities.population, where: {variant: [mean, weighted], year: 2041}, within: 1, expect: [4225532, 3943119]}
