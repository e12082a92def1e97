# What every picture has: its size, its words and its look. A kind's own file adds to these lists.
# Signals and data that have a `value` or `values` are inputs. Text comes in only that way, and is never parsed.
background: white
width: 960
height: 540
padding: {signal: "title ? 20 : 4"}
autosize: {type: fit, contains: padding}

signals:
  - {name: title, value: null} # lines of text; a page gives its own caption instead
  - {name: subtitle, value: null}
  - {name: source, value: null}
  - {name: unit, value: persons}
  - {name: narrow, value: false}
  - {name: font, value: 15}
  - {name: ink, update: "'#1c2733'"}
  - {name: muted, update: "'#55616e'"}

title:
  text: {signal: title}
  subtitle: {signal: subtitle}
  anchor: start
  frame: bounds
  offset: {signal: "title ? 16 : 0"}
  fontSize: {signal: "title ? font * 1.5 : 0.01"}
  subtitleFontSize: {signal: "subtitle ? font : 0.01"}
  subtitlePadding: {signal: "subtitle ? 6 : 0"}
  color: {signal: ink}
  subtitleColor: {signal: muted}

config:
  title: {font: &family "Liberation Sans, Arial, Helvetica, sans-serif", subtitleFont: *family}
  text: {font: *family}
  axis:
    labelFont: *family
    labelFontSize: {signal: font}
    labelColor: {signal: muted}
    domainColor: "#9aa5b1"
    tickColor: "#9aa5b1"
    gridColor: "#e1e5ea"
  legend:
    labelFont: *family
    labelFontSize: {signal: font * 0.93}
    labelColor: {signal: ink}
    titleFont: *family
    titleFontSize: {signal: font * 0.8}
    titleFontWeight: normal
    titleColor: {signal: muted}
    titleLimit: 0
    layout: {bottom: {direction: vertical, margin: 6, offset: 10}}

scales:
  - {name: nothing, type: ordinal, domain: [], range: []}

# A legend with no entries is the one thing that Vega sets below all else.
legends:
  - {fill: nothing, orient: bottom, title: {signal: "source || ' '"}, titlePadding: 0, titleFontSize: {signal: "source ? font * 0.8 : 0.01"}}
