// Everything that users wrote arrives as JSON strings, which Typst sets as text and never as markup.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#12354f")
#set document(title: data.title)
#set text(font: ("Noto Sans", "DejaVu Sans", "Arial", "Libertinus Serif"), size: 10pt)
#set page(paper: "a4", margin: 2cm, footer: context text(8pt, fill: luma(90))[
  Averted #h(1fr) #counter(page).display("1 / 1", both: true)
])
#show heading: set text(fill: ink)
#show heading: set block(above: 1.4em, below: 0.8em)

#let picture(name, height) = layout(size => {
  let drawn = image(bytes(data.charts.at(name)), format: "svg")
  let natural = measure(drawn)
  let factor = calc.min(0.8, size.width / natural.width, height / natural.height)
  align(center, image(bytes(data.charts.at(name)), format: "svg", width: natural.width * factor))
})
#let breakable(cell) = cell.replace(regex("[^\s]{24}"), found => found.text + "\u{200B}")
#let figures(block) = {
  let count = block.rows.first().len()
  let numeric(column) = block.rows.all(row => row.at(column).match(regex("^[-\d,.e%+]*$")) != none)
  set text(size: if count > 7 or block.rows.len() > 150 { 6.5pt } else { 8pt })
  table(
    columns: if count == 5 and block.header.contains("Source") { (6fr, 1.1fr, 1.7fr, 1.2fr, 2.2fr) } else { (auto,) * count },
    align: range(count).map(column => if numeric(column) { right } else { left }),
    stroke: (x, y) => (bottom: 0.4pt + luma(200)),
    inset: 3.5pt,
    ..if block.header.len() > 0 { (table.header(..block.header.map(strong)),) },
    ..block.rows.flatten().map(breakable),
  )
}

#text(20pt, fill: ink, weight: "bold", data.title)

#text(fill: luma(80), data.subtitle)
#block(fill: rgb("#eaf3f9"), inset: 11pt, radius: 3pt, width: 100%, {
  for sentence in data.headline.slice(0, calc.min(4, data.headline.len())) { par(text(11pt, sentence)) }
  if data.headline.len() > 4 [The other strategies follow under Findings.]
})
#if data.changed != "" { par(text(9pt, data.changed + " The section Changes lists every difference.")) }
#if data.warnings.len() > 0 {
  heading(level: 2)[Read this before using the figures]
  set text(8.5pt)
  list(..data.warnings)
}
#let lead = data.tabs.Findings.find(block => block.chart != none)
#if lead != none {
  heading(level: 2, lead.title)
  picture(lead.chart, 7.5cm)
}
#pagebreak()

#for (title, blocks) in data.tabs {
  heading(title)
  for each in blocks {
    heading(level: 2, each.title)
    if each.chart != none { picture(each.chart, 20cm) }
    if each.rows.len() > 0 and not data.drawn_only.contains(each.chart) { figures(each) }
    if each.note != "" { par(text(8pt, fill: luma(80), each.note)) }
  }
}
