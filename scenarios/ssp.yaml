# yaml-language-server: $schema=scenario.schema.json
title: The SSPs' shares urban, on the UN's totals and not the SSPs' own
# Each country's share urban moves from its level of 2024 as its Shared Socioeconomic Pathway does. To reach
# the pathway's own level, add `meet_by: 2050` to the method. Places that have no pathway are left out and
# named.
#
# THE TOTALS ARE THE UN'S MEDIUM PROJECTION IN ALL FIVE VARIANTS. Each SSP has a population of its own,
# which differs greatly. To use those, download the variable Population by country from IIASA's SSP
# database, set years.start to its first year, and give each variant its totals:
#
#   SSP1:
#     sources:
#       reference: {where: {Scenario: SSP1_v9_131230}}
#       total:
#         path: "ssp-population.csv"
#         where: {Scenario: SSP1, Variable: Population}
extends: world-2100.yaml

sources:
  reference:
    url: https://raw.githubusercontent.com/kangning-huang/URBANMOD-ZIPF/0c415d7a75e3bb7113b1e2e72da6bc358648662f/data/urbproj_all.xlsx
    sha256: 0cd97f82b167daaa4fa00b15e38071876ecbce6546df8affd2471267dde3f8ca
    sheet: data
    citation: Jiang and O'Neill (2017), Global urbanization projections for the Shared Socioeconomic Pathways
    licence: The terms of the SSP database
  total_lower: null
  total_upper: null

method: follow
uncertainty: null

variants:
  SSP1: {sources: {reference: {where: {Scenario: SSP1_v9_131230}}}}
  SSP2: {sources: {reference: {where: {Scenario: SSP2_v9_131230}}}}
  SSP3: {sources: {reference: {where: {Scenario: SSP3_v9_131230}}}}
  SSP4: {sources: {reference: {where: {Scenario: SSP4_v9_131230}}}}
  SSP5: {sources: {reference: {where: {Scenario: SSP5_v9_131230}}}}
