# yaml-language-server: $schema=scenario.schema.json
title: World Urbanization Prospects 2018, reproduced
# The UN projects each country from its last census, but publishes only the yearly series. `recover` finds
# the observations behind that series, and the year in which its projection starts. Extend this file to
# try other methods from the UN's own starting points, or to backtest them.
#
# It warns of Réunion, whose last interval rises as fast as a changed definition would. The UN carries that on.
# It also warns of Montserrat, whose capital was evacuated in 1997.
extends: world.yaml

sources:
  urban: {recover: true, until: null}
