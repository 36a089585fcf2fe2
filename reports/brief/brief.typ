// Everything that users wrote arrives as JSON strings, which Typst sets as text and never as markup.
#let data = json(bytes(sys.inputs.data))
#let (ink, teal, muted, hairline) = ("#16202c", "#0b5e5a", "#55626e", "#dfe4e8").map(rgb)
#let sans = ("Noto Sans", "DejaVu Sans", "Arial", "Libertinus Serif")
#let serif = ("Noto Serif", "Libertinus Serif", ..sans)
#let margin = (x: 1.55cm, top: 1.3cm, bottom: 1.7cm)
#let room = (width: 21cm - 2 * margin.x, height: 29.7cm - margin.top - margin.bottom)

#set document(title: data.title)
#set text(font: sans, size: 10pt, fill: ink, lang: "en")
#set par(leading: 0.7em, spacing: 0.8em)
#set page(paper: "a4", margin: margin, footer: context text(8.5pt, fill: muted)[
  #if here().page() == 1 [
    Page 2: what the answer rests on.#if data.annex.len() > 0 [ Then the annex.]
  ] else [Made with Averted]
  #h(1fr) #here().page()
])
#show heading.where(level: 1): set text(13pt, fill: teal)
#show heading.where(level: 2): set text(10.5pt)
#show heading: set block(above: 1.5em, below: 0.8em, sticky: true)

#let breakable(cell) = cell.replace(regex("[^\s]{24}"), found => found.text + "\u{200B}")
#let rule = line(length: 100%, stroke: 0.6pt + hairline)

#let masthead(name) = block(below: 14pt, width: 100%, inset: (bottom: 9pt), stroke: (bottom: 2pt + teal), grid(
  columns: (auto, 1fr), gutter: 20pt, align: (left + bottom, right + bottom),
  text(14.5pt, fill: teal, weight: "bold", name),
  text(9.5pt, fill: muted, breakable(data.title.clusters().slice(0, calc.min(170, data.title.clusters().len())).join()) + " · " + data.date.replace(" ", "\u{A0}")),
))

// As wide as the page, but no taller than `height`.
#let picture(svg, height) = context {
  let natural = measure(image(bytes(svg), format: "svg"))
  image(bytes(svg), format: "svg", width: calc.min(room.width, natural.width * (height / natural.height)))
}

#let figures(part, size: 8.5pt) = {
  let count = part.rows.first().len()
  let numeric(column) = column > 0 and part.rows.all(row => row.at(column).len() < 42) and part.rows.any(row => row.at(column).match(regex("^[+−]?\d")) != none)
  let long(column) = part.rows.any(row => row.at(column).len() > 45)
  let stretched = range(count).filter(long)
  set text(size: if count > 7 { size - 1pt } else { size }, number-width: "tabular")
  set par(leading: 0.5em)
  let drawn(columns) = table(
    columns: columns,
    align: range(count).map(column => if numeric(column) { right } else { left }),
    stroke: (x, y) => (bottom: if y == 0 and part.header.len() > 0 { 0.7pt + muted } else { 0.4pt + hairline }),
    inset: (x: 4pt, y: 4pt),
    ..if part.header.len() > 0 { (table.header(..part.header.map(name => table.cell(align: bottom, text(fill: muted, weight: "bold", breakable(name))))),) },
    ..part.rows.flatten().map(breakable),
  )
  // A table that nearly fills the page is stretched, by its first column or by its long ones.
  // Its width is judged from its letters, as to measure it would double the time.
  let letters(column) = calc.max(..(part.header, ..part.rows).map(row => row.at(column, default: "").clusters().len()))
  let natural = range(count).map(column => letters(column) * 0.56 * size + 8pt).sum()
  let fits = natural < room.width
  // Long texts share the room with the headings, or those would squeeze them to nothing.
  let share(column) = calc.min(45, calc.max(14, ..part.rows.map(row => row.at(column).len()))) * 1fr
  drawn(range(count).map(column => if not fits and count <= 5 and stretched.len() > 0 { share(column) } else if fits and natural > 0.5 * room.width and column == 0 { 1fr } else { auto }))
}

#let titled(part, size: 8.5pt) = {
  heading(level: 2, breakable(part.title))
  if "picture" in part { block(below: 10pt, picture(part.picture, 13cm)) }
  if part.rows.len() > 0 { figures(part, size: size) }
  if part.note != "" { block(above: 6pt, text(8pt, fill: muted, breakable(part.note))) }
}

#let caveats(title, texts, size: 9.5pt) = block(
  width: 100%, fill: rgb("#fdf6e3"), stroke: (left: 3pt + rgb("#b27a1b")), inset: (x: 12pt, y: 10pt), radius: (right: 3pt),
  {
    set text(size)
    set par(leading: 0.58em, spacing: 0.85em)
    par(strong(title))
    for each in texts { par(breakable(each)) }
  },
)

#let opening = {
  masthead("Policy brief")
  block(below: 11pt, text(10pt, fill: teal, weight: "bold", breakable(data.question)))
  let letters = data.finding.clusters().len()
  block(below: 15pt, par(leading: 11pt, text(
    font: serif, weight: "bold", size: if letters < 105 { 21pt } else if letters < 170 { 17.5pt } else if letters < 400 { 14pt } else { 10pt },
    breakable(data.finding),
  )))
  if data.lead.len() > 0 { block(below: 12pt, text(10.8pt, breakable(data.lead.join(" ")))) }
  if data.figures.len() > 0 {
    rule
    if data.compared != "" { block(above: 9pt, text(8.8pt, fill: muted, breakable(data.compared))) }
    let is_long = data.figures.any(each => each.text.clusters().len() > 10)
    let size = if not is_long or data.figures.len() < 4 { 20pt } else if data.figures.len() == 4 { 16.5pt } else { 14.5pt }
    block(above: 13pt, grid(columns: (1fr,) * calc.max(3, data.figures.len()), gutter: 12pt, ..data.figures.map(each => {
      set par(leading: 0.5em)
      block(below: 8pt, text(size, weight: "bold", each.text))
      block(above: 0pt, below: 7pt, text(10.3pt, breakable(each.label)))
      if each.note != "" { text(8.8pt, fill: muted, breakable(each.note)) }
    })))
  }
}

#let closing = {
  if data.caveats.len() > 0 {
    let more = data.further_caveats.len() > 0 and not data.caveats.any(each => each.ends-with("See page 2."))
    caveats("Before you use these figures", data.caveats + if more { ("Page 2 has more.",) } else { () })
  }
  let lines = data.basis + if data.subtitle != "" { (("This run", data.subtitle),) } else { () }
  block(above: 13pt, text(9pt, table(
    columns: (auto, 1fr), align: (left, right), inset: (x: 4pt, y: 5.5pt), stroke: (x, y) => (top: 0.6pt + hairline),
    ..lines.map(((name, said)) => (text(fill: muted, name), breakable(said))).flatten(),
  )))
}

#let tall(part) = measure(block(width: room.width, part)).height

// The chart takes the room that the words leave.
#context {
  let left = room.height - tall(opening) - tall(closing) - 44pt
  block(opening)
  if data.chart != none and left > 3cm { block(above: 20pt, below: 16pt, picture(data.chart, calc.min(left, 11.5cm))) }
  block(above: 16pt, closing)
}

#pagebreak()
#let needed = {
  masthead("What the answer rests on")
  if data.further.len() > 0 { par(breakable(data.further.join(" "))) }
  if data.further_caveats.len() > 0 { caveats("Further caveats", data.further_caveats.slice(0, calc.min(6, data.further_caveats.len())), size: 8.5pt) }
}

// Another job's answer, with so many of the sentences that follow its finding.
#let answer(other, count, size: 9.5pt, gap: 16pt) = block(above: gap, breakable: false, {
  let lead = other.sentences.slice(1, calc.min(other.sentences.len(), 1 + count))
  block(below: 0.75 * size, text(size, fill: teal, weight: "bold", other.question))
  block(below: 0.85 * size, par(leading: 0.5em, text(1.3 * size, font: serif, weight: "bold", breakable(other.sentences.first()))))
  if lead.len() > 0 { par(leading: 0.55em, text(size, breakable(lead.join(" ")))) }
  for each in other.caveats { par(leading: 0.55em, text(size - 1pt, strong("Caveat: ") + breakable(each))) }
})

// Every other job's finding and caveats must be told, with as much more as the page holds.
// Their charts, and then the job's own tables and charts, take what room is left.
#context {
  let left = room.height - tall(needed) - 12pt
  let pointer = block(above: 12pt, text(8.5pt, fill: muted, if data.annex.len() > 0 [The annex has these answers in full, each with its chart.] else [These answers are shortened. A brief with its annex has them in full.]))
  let ways = ((99, 9.5pt, 16pt), (3, 9.5pt, 16pt), (2, 9pt, 13pt), (1, 9pt, 13pt), (0, 8.5pt, 11pt)).map(((count, size, gap)) => {
    let answers = data.others.map(other => answer(other, count, size: size, gap: gap))
    let is_cut = data.others.any(other => other.sentences.len() > 1 + count)
    (answers: answers, is_cut: is_cut, height: answers.map(each => tall(each) + gap).sum(default: 0pt) + if is_cut { 22pt } else { 0pt })
  })
  let way = ways.find(each => each.height <= left)
  if way == none { way = ways.last() }
  left -= way.height
  block(needed)
  for (at, (told, other)) in way.answers.zip(data.others).enumerate() {
    told
    if other.chart != none {
      let drawn = picture(other.chart, calc.min(9cm, calc.max(6cm, left / (data.others.len() - at) - 14pt)))
      if tall(drawn) + 12pt <= left {
        left -= tall(drawn) + 12pt
        block(above: 12pt, drawn)
      }
    }
  }
  if way.is_cut { pointer }
  for part in data.support {
    let shown = if "chart" in part { picture(part.chart, calc.max(0.8 * tall(picture(part.chart, room.height)), left - 22pt)) } else {
      let tables = part.lengths.map(titled)
      tables.find(each => tall(each) + 20pt <= left)
    }
    if shown != none and tall(shown) + 20pt <= left {
      left -= tall(shown) + 20pt
      block(above: 20pt, shown)
    }
  }
}

#if data.annex.len() > 0 {
  pagebreak()
  masthead("Annex")
  if data.others.len() > 0 { heading("The other answers in full") }
  for other in data.others {
    block(breakable: false, above: 18pt, {
      answer(other, 99)
      if other.chart != none { block(above: 12pt, picture(other.chart, 12cm)) }
    })
  }
  for section in data.annex {
    heading(section.title)
    if section.chart != none { picture(section.chart, 18cm) }
    for part in section.blocks { titled(part, size: 7.8pt) }
  }
}
