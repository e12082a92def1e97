# yaml-language-server: $schema=scenario.schema.json
title: The world to 2100
# Every country and region, on the UN's totals of 2024 and its shares urban of 2025, which go up to 2024.
# The projection of the shares is urbpipe's, and not the UN's. The addresses are copies in public
# repositories, fixed by their hashes. Each file is looked for in --data-dir, then in the cache, and only
# then downloaded.
#
# For one country or region, write a file that extends this one and add `country: KEN` or
# `areas: [Eastern Africa]`.
years: {start: 1960, end: 2100}

sources:
  total: # estimates, then the medium projection
    url: https://raw.githubusercontent.com/sudip70/stats/03d27a902c993f560308321e5afb1e8539be8c4a/data/population-with-un-projections.csv
    sha256: acceae324bc543da28e2c68ac3cdea3972a5fa5978d692ffc0a39f90fe43a52b
    citation: United Nations (2024), World Population Prospects, through Our World in Data
    licence: CC BY
  urban: # per cent urban, by national definitions
    - url: https://raw.githubusercontent.com/jingruchenmax/juicyvis/54a1b8314ea3ea6ee1c694317322039d1d07abdd/vite-project/public/share-of-population-urban.csv
      sha256: 5f442e1e51eb46f7120a85dfaeec053a602a5380a8d50575f9df1382519ffb01
      citation: United Nations (2025), World Urbanization Prospects, through the World Bank and Our World in Data
      licence: CC BY
    - url: https://raw.githubusercontent.com/BrunaLab/wis2323_RainForests/3fcbf789d33612a7990cffd0272c7b07ed940788/class_materials/class_sessions/11_2_people_rain_forest/in_class_activity_demog/WUP2018-F21-Proportion_Urban_Annual.xls
      sha256: 6eb19eb21438de7afd4d6e0b4385d3624567b5d3703e62095b1a4236add08feb
      where: # the places that the newer file lacks
        Country code: [660, 535, 184, 238, 254, 312, 336, 474, 175, 500, 570, 638, 654, 666, 158, 772, 876, 732]
      until: 2018
      citation: >-
        United Nations (2018), World Urbanization Prospects, file 21, for Anguilla, the Caribbean Netherlands,
        the Cook Islands, the Falkland Islands, French Guiana, Guadeloupe, the Holy See, Martinique, Mayotte,
        Montserrat, Niue, Réunion, Saint Helena, Saint Pierre and Miquelon, Taiwan, Tokelau, Wallis and Futuna,
        and Western Sahara
      licence: CC BY 3.0 IGO
  regions: # subregions, regions, and the development and income groups of 2018
    - url: https://raw.githubusercontent.com/jqnmunozdiaz/SO_dashboard/8bb259f2a0d7b7937d3527f87294408e1fa5d1f5/data/raw/Urban/WUP2018-F00-LOCATIONS.xlsx
      sha256: 39f6b5e5fad4c12660ab0c68a40fd71955568240461b745ed7da71ac4c81874b
      citation: United Nations (2018), World Urbanization Prospects, file 0
      licence: CC BY 3.0 IGO
    - values: # Kosovo and Saint Martin, which that file counts in Serbia and Guadeloupe
        925: [OWID_KOS] # Southern Europe
        901: [OWID_KOS] # more developed
        1502: [OWID_KOS] # upper-middle income
        1517: [OWID_KOS] # middle income
        915: [MAF] # the Caribbean
        902: [MAF] # less developed
        934: [MAF] # less developed, without the least
        1503: [MAF] # high income
  total_lower: &bounds
    url: https://raw.githubusercontent.com/jqnmunozdiaz/SO_dashboard/4dee2258f272a1949ee05ba16020fc67ea572aa5/data/raw/Urban/UN_PPP2024_Output_PopTot.xlsx
    sha256: ba5f2f5cc1ee55cfbd73bcf6f291fd6273528106ed36f65bbdd416229a2c44cf
    sheet: Lower 80
    citation: United Nations (2024), World Population Prospects, probabilistic projections
    licence: CC BY 3.0 IGO
  total_upper: {<<: *bounds, sheet: Upper 80}

# Guernsey, Jersey and Saint Barthélemy have no shares, and the Channel Islands no totals.
incomplete: skip
# The totals' own rows for income groups are of a later classification, so they are not compared.
exclude: [OWID_HIC, OWID_UMC, OWID_LMC, OWID_LIC]
method: calibrated
uncertainty: {levels: [80, 95], total_level: 80}
