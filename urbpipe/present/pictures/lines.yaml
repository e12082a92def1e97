# Figures over time: lines with their observations and intervals, or stacked areas.
signals:
  - {name: projectedFrom, value: null}
  - {name: stacked, value: false}
  - {name: intervalNote, value: ""}
  # One line's intervals are bands. Those of several would hide one another, so they stand side by side.
  - {name: beside, update: "length(data('banded')) > 1 ? length(data('banded')) : 0"}
  - {name: pitch, update: font * 1.15}
  - name: labelled
    update: length(data('lines')) > 1 && length(data('lines')) * font <= 200 && !narrow
  - {name: years, update: "extent(pluck(data('points'), 'x'))"}
  - {name: largest, update: "max(abs(domain('y')[0]), abs(domain('y')[1]))"}
  - {name: crowded, update: "length(data('observations')) > 25 * length(data('observed'))"}

data:
  - name: lines # label; optionally look (its place among the colours), colour, dashed and faint
    values: []
    transform:
      - {type: window, ops: [row_number], as: [number]}
      - {type: formula, as: look, expr: "isValid(datum.look) ? datum.look : datum.number - 1"}
      - {type: formula, as: colour, expr: "datum.colour || scale('colour', datum.look % 7)"}
      - {type: formula, as: dash, expr: "datum.dashed ? [2, 4] : scale('dash', datum.look % 5)"}
      - {type: formula, as: line, expr: datum.number - 1}
  - name: points # line (its place in `lines`), x, y; and, on a page, text to show when pointed at
    values: []
    transform:
      - &own {type: lookup, from: lines, key: line, fields: [line], as: [own]}
      - {type: stack, groupby: [x], field: y, sort: {field: line}, as: [base, top]}
      - {type: formula, as: top, expr: "stacked ? datum.top : datum.y"}
  - {name: observations, values: [], transform: [*own]} # line, x, y
  - name: intervals # line, level, x, lower, upper
    values: []
    transform: [*own, {type: joinaggregate, groupby: [line], fields: [x, level], ops: [max, min], as: [end, narrowest]}]

  - {name: observed, source: observations, transform: [{type: aggregate, groupby: [line]}]}
  - name: banded
    source: intervals
    transform: [{type: aggregate, groupby: [line]}, {type: window, sort: {field: line}, ops: [row_number], as: [slot]}]
  - {name: bands, source: intervals, transform: [{type: filter, expr: "!beside"}]}
  - name: bars
    source: intervals
    transform:
      - {type: filter, expr: beside && datum.x == datum.end}
      - {type: lookup, from: banded, key: line, fields: [line], values: [slot]}
  - name: extent
    source: [points, observations, bands, bars]
    transform:
      - {type: formula, as: low, expr: "isValid(datum.lower) ? datum.lower : datum.y"}
      - {type: formula, as: high, expr: "isValid(datum.upper) ? datum.upper : isValid(datum.top) ? datum.top : datum.y"}
  - name: labels # at the lines' ends, pushed apart upwards and downwards, and then set midway
    source: points
    transform:
      - {type: joinaggregate, groupby: [line], fields: [x], ops: [max], as: [end]}
      - {type: filter, expr: labelled && datum.x == datum.end}
      - {type: formula, as: at, expr: "scale('y', stacked ? (datum.base + datum.top) / 2 : datum.y)"}
      - {type: window, sort: {field: [at, line]}, ops: [row_number], as: [rank]}
      - {type: formula, as: slack, expr: datum.at - datum.rank * pitch}
      - {type: window, sort: {field: rank}, fields: [slack], ops: [max], as: [pushedDown]}
      - {type: window, sort: {field: rank, order: descending}, fields: [slack], ops: [min], as: [pushedUp]}
      - {type: joinaggregate, ops: [count], as: [labels]}
      - type: formula
        as: at
        expr: clamp((datum.pushedDown + datum.pushedUp) / 2, -pitch, height - datum.labels * pitch) + datum.rank * pitch
  - {name: pointable, source: points, transform: [{type: filter, expr: datum.text}]}
  - name: marksExplained
    values: [{key: observed, label: Observed}, {key: interval}]
    transform:
      - {type: filter, expr: "length(datum.key == 'observed' ? data('observations') : data('intervals'))"}
      - {type: formula, as: label, expr: datum.label || intervalNote}
  - name: linesExplained
    source: lines
    transform: [{type: filter, expr: "!labelled && length(data('lines')) > 1"}]

scales:
  - {name: x, type: linear, domain: {signal: years}, range: width, zero: false}
  - name: y
    type: linear
    domain: {fields: [{data: extent, field: low}, {data: extent, field: high}]}
    zero: {signal: "unit != 'number'"}
    nice: 5
    range: height
  # Okabe and Ito's colours, darkened for thin lines. The dashes tell them apart in grey.
  - name: colour
    type: ordinal
    domain: [0, 1, 2, 3, 4, 5, 6]
    range: ["#17609c", "#c85500", "#00815e", "#a94a8d", "#9a7000", "#2f8fc4", "#4a5562"]
  - {name: dash, type: ordinal, domain: [0, 1, 2, 3, 4], range: [[1, 0], [9, 4], [18, 3], [9, 3, 2, 3], [4, 3]]}
  - {name: lineKey, type: ordinal, domain: {data: linesExplained, field: line}, range: [black]}
  - {name: markKey, type: ordinal, domain: {data: marksExplained, field: label}, range: [black]}

axes:
  - {scale: x, orient: bottom, format: d, tickMinStep: 1, tickCount: {signal: "clamp(width / font / 6, 3, 10)"}, labelOverlap: true}
  - scale: y
    orient: left
    grid: true
    domain: false
    ticks: false
    labelPadding: 8
    tickCount: 5
    zindex: 0
    encode:
      labels:
        update:
          text:
            signal: >-
              unit == 'percent' ? format(datum.value, '~f') + '%' : unit == 'rate' ? format(datum.value, '~%')
              : largest >= 1e13 ? format(datum.value, '.3~g')
              : datum.value && largest >= 2e9 ? format(datum.value / 1e9, ',~f') + ' billion'
              : datum.value && largest >= 2e6 ? format(datum.value / 1e6, ',~f') + ' million' : format(datum.value, ',~f')

legends:
  - stroke: lineKey
    <<: &untitled {title: " ", titleFontSize: 0.01, titlePadding: 0} # with nothing in it, a legend breaks the layout
    orient: bottom
    direction: horizontal
    columns: {signal: "title ? 5 : narrow ? 2 : 3"}
    labelLimit: {signal: font * 10}
    symbolType: {signal: "stacked ? 'square' : 'stroke'"}
    symbolSize: {signal: "stacked ? 120 : 500"}
    encode:
      labels: {update: {text: {signal: "data('lines')[datum.value].label"}}}
      symbols:
        update:
          stroke: {signal: "data('lines')[datum.value].colour"}
          fill: {signal: "data('lines')[datum.value].colour"}
          strokeDash: {signal: "stacked ? [1, 0] : data('lines')[datum.value].dash"}
          strokeWidth: {value: 2.5}
  - fill: markKey
    <<: *untitled
    orient: bottom
    direction: {signal: "title ? 'horizontal' : 'vertical'"}
    columnPadding: 24
    labelLimit: 0
    encode:
      symbols:
        update:
          shape: {signal: "datum.value == 'Observed' ? 'circle' : 'square'"}
          size: {signal: "datum.value != 'Observed' ? 140 : crowded ? 10 : 50"}
          fill: {signal: "datum.value != 'Observed' ? '#b9c3ce' : crowded ? ink : 'white'"}
          stroke: {signal: "datum.value == 'Observed' ? ink : null"}

marks:
  - type: rect
    name: projection
    zindex: -1
    encode:
      update:
        x: {signal: "projectedFrom ? clamp(scale('x', projectedFrom - 1), 0, width) : width"}
        x2: {signal: width}
        y: {value: 0}
        y2: {signal: height}
        fill: {value: "#1c2733"}
        fillOpacity: {value: 0.04}
  - type: text
    from: {data: projection}
    encode:
      update:
        text: {signal: "datum.width > font * 5 ? 'Projected' : ''"}
        x: {signal: datum.x + 4}
        y: {value: -5}
        fontSize: {signal: font * 0.85}
        fill: {signal: muted}
  - type: group
    from: {facet: {name: band, data: bands, groupby: [line, level]}}
    marks:
      - type: area
        from: {data: band}
        encode:
          update:
            x: {scale: x, field: x}
            y: {scale: y, field: lower}
            y2: {scale: y, field: upper}
            fill: {field: own.colour}
            fillOpacity: {value: 0.15}
  - type: group
    from: {facet: {name: path, data: points, groupby: [line]}}
    sort: {field: datum.line, order: descending} # where lines coincide, the first shows
    marks:
      - type: area
        from: {data: path}
        encode:
          update:
            defined: {signal: stacked}
            x: {scale: x, field: x}
            y: {scale: y, field: base}
            y2: {scale: y, field: top}
            fill: {field: own.colour}
      - type: line
        from: {data: path}
        encode:
          update:
            x: {scale: x, field: x}
            y: {scale: y, field: top}
            stroke: {signal: "stacked ? 'white' : datum.own.colour"}
            strokeWidth: {signal: "stacked ? 0.5 : (datum.own.faint ? 1.5 : 2.5) * font / 13"}
            strokeDash: {signal: "stacked ? [1, 0] : datum.own.dash"}
            strokeCap: {signal: "years[0] == years[1] ? 'round' : 'butt'"}
            strokeJoin: {value: round}
      - type: line # the past is drawn whole
        from: {data: path}
        encode:
          update:
            defined: {signal: "!stacked && !datum.own.dashed && datum.x < projectedFrom"}
            x: {scale: x, field: x}
            y: {scale: y, field: top}
            stroke: {field: own.colour}
            strokeWidth: {signal: "(datum.own.faint ? 1.5 : 2.5) * font / 13"}
            strokeJoin: {value: round}
  - type: rect
    from: {data: bars}
    encode:
      update:
        xc: {signal: width + datum.slot * font * 0.8}
        width: {signal: "font * (datum.level == datum.narrowest ? 0.55 : 0.2)"}
        y: {scale: y, field: lower}
        y2: {scale: y, field: upper}
        fill: {field: own.colour}
        fillOpacity: {value: 0.5}
  - type: symbol
    from: {data: observations}
    encode:
      update:
        x: {scale: x, field: x}
        y: {scale: y, field: y}
        size: {signal: "crowded ? 11 : font * 3.5"}
        fill: {signal: "crowded ? datum.own.colour : 'white'"}
        stroke: {signal: "crowded ? null : ink"}
        strokeWidth: {value: 1.5}
  - type: text
    from: {data: labels}
    encode:
      update:
        text: {field: own.label}
        x: {signal: width + (beside + 0.7) * font * 0.8}
        y: {field: at}
        baseline: {value: middle}
        limit: {signal: "font * (title ? 17 : 10)"}
        fontSize: {signal: font}
        fontWeight: {signal: "datum.own.faint ? 'normal' : 'bold'"}
        fill: {signal: "stacked ? ink : datum.own.colour"}
  - type: symbol
    from: {data: pointable}
    encode:
      update:
        x: {scale: x, field: x}
        y: {scale: y, field: top}
        size: {value: 120}
        fill: {field: own.colour}
        fillOpacity: {value: 0}
        tooltip: {field: text}
      hover: {fillOpacity: {value: 1}}
