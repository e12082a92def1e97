# Shapes coloured by the class of their figure, on an equal-area projection.
height: 620

signals:
  - {name: flat, value: false} # the coordinates are projected already
  - {name: narrowed, value: false} # only some places were chosen

  # The view is of the whole file if most of it is painted, and else of what is.
  - name: focus
    update: >-
      {type: 'FeatureCollection',
      features: !narrowed && 2 * length(data('painted')) > length(data('shapes')) ? data('shapes') : data('painted')}
  - {name: box, update: "flat ? [[0, 0], [0, 0]] : geoBounds(null, focus)"}
  - {name: breadth, update: "box[1][0] - box[0][0] + (box[1][0] < box[0][0] ? 360 : 0)"} # it may cross 180°
  - name: turn
    update: "breadth > 300 ? [0, 0] : [-box[0][0] - breadth / 2, breadth > 180 ? 0 : -(box[0][1] + box[1][1]) / 2]"

  # Limits are round numbers across the figures, but for a few outliers. Sizes go up as 1, 2, 5, 10.
  - {name: extremes, update: "extent(pluck(data('figures'), 'value'))"}
  - {name: usual, update: "pluck(data('spread'), 'value')"}
  - {name: low, update: "usual[0] < usual[1] ? usual[0] : extremes[0]"}
  - {name: high, update: "usual[0] < usual[1] ? usual[1] : extremes[1]"}
  - {name: decades, update: "(unit == 'persons' || unit == 'flow') && high > 10 * max(low, 1) ? log(high / max(low, 1)) / LN10 : 0"}
  - {name: rungs, update: "decades > 3.5 ? [1] : decades > 2.3 ? [1, 3] : [1, 2, 5]"}
  - {name: rough, update: "max((high - low) / 7, abs(high) / 1e4, unit == 'persons' || unit == 'cities' ? 1 : 1e-6)"}
  - {name: power, update: "pow(10, floor(log(rough) / LN10))"}
  - {name: step, update: "power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1)"}
  - {name: diverging, update: "extremes[0] < 0"}
  - {name: limits, update: "pluck(data('limits'), 'limit')"}
  - {name: written, update: "pluck(data('limits'), 'text')"}
  - {name: negatives, update: "diverging ? indexof(limits, 0) + 1 || length(limits) + 1 : 0"} # how many classes are

data:
  - {name: figures, values: []} # place, label and value; on a page, text to show when pointed at
  - name: shapes # GeoJSON features, with place and name; each one's largest polygon is its first
    values: []
    transform: [{type: lookup, from: figures, key: place, fields: [place], as: [own]}]
  - {name: painted, source: shapes, transform: [{type: filter, expr: datum.own}]}
  - {name: blank, source: shapes, transform: [{type: filter, expr: "!datum.own"}]}
  - {name: spread, source: figures, transform: [{type: quantile, field: value, probs: [0.02, 0.98]}]}
  - name: limits
    transform:
      - {type: sequence, start: -1, stop: 40, as: n}
      - type: formula
        as: limit
        expr: >-
          datum.n < 0 ? 0 : decades ? pow(10, floor(datum.n / length(rungs))) * rungs[datum.n % length(rungs)]
          : toNumber(format((floor(low / step) + datum.n) * step, '.10e'))
      - type: filter
        expr: >-
          datum.n < 0 ? diverging && extremes[1] >= 0
          : datum.limit && datum.limit > low && datum.limit <= high && !(unit == 'percent' && datum.limit == 100)
      - {type: collect, sort: {field: limit}}
      - type: formula
        as: text
        expr: >-
          unit == 'percent' ? format(datum.limit, '~f') + '%' : unit == 'rate' ? format(datum.limit, '~%')
          : datum.limit >= 1e9 ? format(datum.limit / 1e9, ',~f') + ' billion'
          : datum.limit >= 1e6 ? format(datum.limit / 1e6, ',~f') + ' million' : format(datum.limit, ',~f')
  - name: classes # the first, -1, is for shapes with no figure
    transform:
      - {type: sequence, start: -1, stop: {signal: length(limits) + 1}, as: n}
      - type: formula
        as: colour
        expr: >-
          datum.n < 0 ? 'white' : datum.n < negatives ? scale('below', (negatives - datum.n - 0.5) / max(negatives, 3))
          : scale('above', (datum.n - negatives + 0.5) / (length(limits) + 1 - negatives))
      - type: formula
        as: label
        expr: >-
          datum.n < 0 ? (narrowed ? 'Elsewhere, or no figure' : 'No figure')
          : !length(limits) && extremes[0] < extremes[1] ? 'All figures'
          : !length(limits) ? format(high, unit == 'rate' ? '.2%' : high < 100 ? '.3~r' : ',.0f') + (unit == 'percent' ? '%' : '')
          : datum.n == 0 ? 'Under ' + written[0]
          : datum.n == length(limits) ? written[datum.n - 1] + ' or more' : written[datum.n - 1] + ' to ' + written[datum.n]
  - name: explained
    source: classes
    transform: [{type: filter, expr: "datum.n >= 0 || length(data('blank'))"}]
  - name: coloured
    source: painted
    transform:
      - {type: formula, as: colour, expr: "data('classes')[(length(limits) ? scale('class', datum.own.value) : 0) + 1].colour"}
  - name: labels # of a few places, where they fit. Else a minus sign, which tells the two hues apart in grey.
    source: coloured
    transform:
      - {type: formula, as: main, expr: "{type: 'Polygon', coordinates: datum.geometry.coordinates[0]}"}
      - {type: formula, as: at, expr: "geoCentroid('view', datum.main)"}
      - {type: formula, as: room, expr: "geoArea('view', datum.main) / font / font"}
      - {type: formula, as: fits, expr: "length(data('figures')) <= 30 && datum.room > max(length(datum.own.label), 6) * 1.3"}
      - {type: filter, expr: "datum.fits || datum.own.value < 0 && datum.room > 0.7"}
      - type: formula
        as: lines
        expr: >-
          !datum.fits ? '−' : [datum.own.label, unit == 'percent' ? format(datum.own.value, '.1f') + '%'
          : format(datum.own.value, unit == 'rate' ? '.2%' : unit == 'number' ? ',.4~r' : ',.0f')]

projections:
  - name: view
    type: {signal: "flat ? 'identity' : breadth > 180 ? 'equalEarth' : 'azimuthalEqualArea'"}
    rotate: {signal: turn}
    reflectY: {signal: flat}
    fit: {signal: focus}
    extent: {signal: "[[8, 8], [width - 8, height - 8]]"}

scales:
  - {name: class, type: threshold, domain: {signal: limits}, range: {signal: "sequence(length(limits) + 1)"}}
  # ColorBrewer's yellow-green-blue, blues and oranges. Each darkens steadily, so its order survives in grey.
  - name: above
    type: linear
    domain: [0, 0.25, 0.5, 0.75, 1]
    range: {signal: "diverging ? ['#d0e1f2', '#9ecae1', '#4292c6', '#08519c', '#08306b'] : ['#e3f3ab', '#8fd2ba', '#2fa4c2', '#225ea8', '#081d58']"}
  - {name: below, type: linear, domain: [0, 0.5, 1], range: ["#fdd9b0", "#f98a3c", "#8c2d04"]}
  - {name: key, type: ordinal, domain: {data: explained, field: n, sort: {order: descending}}, range: [black]}

legends:
  - fill: key
    orient: {signal: "narrow ? 'bottom' : 'right'"}
    columns: {signal: "narrow ? 2 : 1"}
    symbolType: square
    symbolSize: {signal: font * font * 1.2}
    labelLimit: 0
    encode:
      labels: {update: {text: {signal: "data('classes')[datum.value + 1].label"}}}
      symbols:
        update:
          fill: {signal: "data('classes')[datum.value + 1].colour"}
          stroke: {value: "#8793a0"}
          strokeWidth: {value: 0.7}

marks:
  - type: shape
    from: {data: blank}
    clip: true
    encode:
      update:
        fill: {value: white}
        stroke: {value: "#aab3bd"}
        strokeWidth: {value: 0.5}
        tooltip: {signal: "datum.name && !narrowed ? datum.name + ': no figure' : datum.name"}
    transform: [{type: geoshape, projection: view}]
  - type: shape
    from: {data: coloured}
    clip: true
    encode:
      update:
        fill: {field: colour}
        stroke: {signal: muted}
        strokeWidth: {signal: "length(data('painted')) > 1000 ? 0.1 : 0.4"}
        strokeJoin: {value: round}
        cursor: {value: pointer}
        tooltip: {field: own.text}
    transform: [{type: geoshape, projection: view}]
  - type: text # a halo, for text that overruns its shape
    from: {data: labels}
    interactive: false
    encode:
      update:
        <<: &label
          text: {field: lines}
          x: {signal: "datum.at[0]"}
          y: {signal: "datum.at[1] - (datum.fits ? font / 2 : 0)"}
          align: {value: center}
          baseline: {value: middle}
          fontSize: {signal: font * 0.87}
        stroke: {field: colour}
        strokeWidth: {value: 4}
        strokeJoin: {value: round}
  - type: text
    from: {data: labels}
    interactive: false
    encode: {update: {<<: *label, fill: {signal: "luminance(datum.colour) < 0.26 ? 'white' : ink"}}}
