# Places side by side: each one's figure in an earlier year, drawn over that in a later one.
data:
  - {name: places, values: []} # label
  - {name: periods, values: []} # label: the earlier, then the later
  - name: bars # place and period (their places in those lists), value, and text to show when pointed at
    values: []
    transform: [{type: collect, sort: {field: period, order: descending}}]

signals:
  - {name: largest, update: "domain('x')[1]"}

scales:
  - {name: x, type: linear, domain: {data: bars, field: value}, range: width, nice: 4}
  - {name: y, type: band, domain: {signal: "sequence(length(data('places')))"}, range: height, padding: 0.2}
  - {name: period, type: ordinal, domain: [0, 1], range: ["#17609c", "#a9c8e2"]}

axes:
  - scale: x
    orient: bottom
    grid: true
    domain: false
    tickCount: 4
    labelOverlap: true
    labelSeparation: 8
    encode:
      labels:
        update:
          text:
            signal: >-
              datum.value && largest >= 2e9 ? format(datum.value / 1e9, ',~f') + ' billion'
              : datum.value && largest >= 2e6 ? format(datum.value / 1e6, ',~f') + ' million' : format(datum.value, ',~f')
  - scale: y
    orient: left
    ticks: false
    labelPadding: 6
    labelLimit: {signal: font * 12}
    labelColor: {signal: ink}
    encode: {labels: {update: {text: {signal: "data('places')[datum.value].label"}}}}

legends:
  - fill: period
    orient: bottom
    direction: horizontal
    symbolType: square
    encode: {labels: {update: {text: {signal: "data('periods')[datum.value].label"}}}}

marks:
  - type: rect
    from: {data: bars}
    encode:
      update:
        x: {scale: x, value: 0}
        x2: {scale: x, field: value}
        yc: {scale: y, field: place, band: 0.5}
        height: {signal: "bandwidth('y') * (datum.period ? 1 : 0.42)"}
        fill: {scale: period, field: period}
        tooltip: {field: text}
