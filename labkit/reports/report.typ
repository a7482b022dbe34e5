#let report = json(bytes(sys.inputs.report))
#let blue = rgb("#0072b2")
#let amber = rgb("#8a5a00")

#set document(title: report.title)
#set page(paper: "a4", margin: (x: 16mm, y: 18mm), numbering: "1 / 1")
#set text(lang: report.language, font: report.fonts, size: 8.8pt, ligatures: false, hyphenate: false)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(size: 12pt, fill: blue)
#show heading.where(level: 2): set text(size: 9.2pt)
// A long unbroken word may break anywhere, instead of running off the page.
#show regex("\S{26,}"): word => word.text.clusters().map(letter => box(letter)).join()
// A unit stays on one line, and so does a percentage.
#show regex("\[[^\]\s]{1,14}\]"): box
#show regex("\d+([.,]\d+)? %"): box

#let listing(rows, widths, flush) = {
  set text(size: 7.6pt)
  // A short table of numbers is not split between pages.
  show table: it => block(breakable: widths == () or flush == left or rows.len() > 13, it)
  table(
    columns: if widths == () { rows.first().len() } else { widths.map(width => width * 1pt) },
    align: (column, row) => if column == 0 { left } else { flush } + if row == 0 { bottom } else { top },
    inset: (x: 4.5pt, y: 3pt),
    stroke: (x: none, y: 0.4pt + luma(205)),
    fill: (_, row) => if row == 0 { rgb("#f0f3f6") },
    table.header(..rows.first().map(strong)),
    ..rows.slice(1).flatten(),
  )
}

#for part in report.blocks {
  if part.kind == "title" { block(below: 1em, text(size: 16pt, weight: "bold", part.text)) }
  else if part.kind == "heading" { heading(level: 1, part.text) }
  else if part.kind == "subheading" { heading(level: 2, part.text) }
  else if part.kind == "header" { block(sticky: true, below: 0.8em, text(size: 7.6pt, part.text)) }
  else if part.kind == "text" { par(part.text) }
  else if part.kind == "warning" {
    block(width: 100%, inset: 6pt, stroke: amber, text(fill: amber, weight: "bold", part.text))
  } else if part.kind == "answer" {
    block(width: 100%, inset: (left: 8pt, y: 2pt), stroke: (left: 1.5pt + blue), part.text)
  } else if part.kind == "charts" {
    let pictures = part.charts.map(chart => image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.label))
    grid(columns: if pictures.len() == 1 { (2fr, 1fr) } else { (1fr, 1fr) }, gutter: 8pt, ..pictures)
  } else if part.kind == "lines" {
    set text(font: ("DejaVu Sans Mono", ..report.fonts), size: 6.6pt)
    block(breakable: part.wraps, part.lines.join("\n"))
  } else { listing(part.rows, part.widths, if part.kind == "numbers" { right } else { left }) }
}
