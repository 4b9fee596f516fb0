// The body of the full report. It follows frame.typ.
#let steps(texts) = if texts.len() > 0 {
  block(fill: wash, inset: 4pt, width: 100%, radius: 2pt, {
    for step in texts { par(hanging-indent: 1.5em, spacing: 0.5em, leading: 0.45em, text(size: 7.6pt, mono(step))) }
  })
}
#let reasoning(finding) = {
  steps(finding.working)
  for caution in finding.cautions { par(text(size: 7.6pt, fill: tones.review)[Catalog figure: #caution]) }
  par(small[#mono(finding.rule) #h(0.6em) #finding.source])
}

#if report.overview.len() > 0 {
  heading(level: 2)[Reducers, worst first]
  let limited(body) = context box(width: calc.min(measure(body).width, 22mm), body)
  set text(size: 8.2pt)
  show regex("[!-~]{20,}"): breakable
  table(
    columns: (auto, auto, 1.15fr, 1fr, auto, auto, auto),
    align: (left, left, left, left, right, right, left),
    head("Verdict", "Line", "Part", "Limiting check", "Value", "Limit", "Utilisation"),
    ..report.overview.map(line => (
      badge(line.verdict), limited({ show regex("[!-~]{13,}"): breakable; strong(line.id) }),
      [#line.part #if line.description != "" [\ #small(line.description)]],
      ..if line.limiting == none { ("",) * 4 } else {
        (line.limiting.title, line.limiting.value, line.limiting.limit, [#bar(line.limiting)])
      },
    )).flatten(),
  )
}
#listed("Decisions", report.decisions)

#sign-off(
  [The verdict holds for the inputs as stated. Each reducer's section lists what was assumed and what was not checked.],
  ("Prepared", "Checked", "Approved"),
)

#for line in report.lines {
  pagebreak()
  grid(columns: (1fr, auto), column-gutter: 8pt, heading[#line.id #h(0.7em) #line.part], badge(line.verdict, size: 10pt))
  par(text(fill: muted, (line.description, line.origin).filter(part => part != "").join(" · ")))

  for finding in line.open {
    block(width: 100%, above: 1.1em, inset: (left: 8pt, y: 3pt), stroke: (left: 2pt + tones.at(finding.status)), {
      block(sticky: true, below: 0.9em, grid(
        columns: (1fr, auto, auto), column-gutter: 8pt,
        [#badge(finding.status) #h(3pt) #strong(finding.title)],
        if finding.value != "" [#strong(finding.value)#finding.against],
        bar(finding),
      ))
      par(finding.message)
      if finding.remedy != "" { par[*Remedy.* #finding.remedy] }
      reasoning(finding)
      for decision in finding.decisions { block(fill: rgb("#ebf2fa"), inset: 4pt, width: 100%, decision) }
    })
  }
  listed("Suggested fixes", line.fixes)

  heading(level: 2)[Inputs as stated]
  grid(
    columns: (1fr, 1fr, 1fr), column-gutter: 12pt, inset: (y: 3pt), stroke: (bottom: 0.4pt + rule),
    ..line.inputs.map(((name, value)) => [#text(fill: muted, mono(name)) #h(1fr) #value]),
  )
  if line.segments.len() > 0 {
    table(
      columns: line.segments.first().len(), align: right, inset: (x: 6pt, y: 3pt),
      head(..line.segments.first()), ..line.segments.slice(1).flatten(),
    )
  }
  if line.derivation.len() > 0 {
    heading(level: 2)[How the loads were derived]
    steps(line.derivation)
  }
  if line.plot != none {
    heading(level: 2)[Duty cycle against the limits]
    image(bytes(line.plot), format: "svg", width: 100%, alt: "Torque and speed over the duty cycle")
  }

  if line.passed.len() > 0 {
    heading(level: 2)[Checks passed]
    let row(..cells) = grid(columns: (1fr, 27mm, 27mm, 32mm), column-gutter: 6pt, align: (left, right, right, right), ..cells)
    block(sticky: true, below: 4pt, row(..("Check", "Value", "Limit", "Utilisation").map(name => small(strong(name)))))
    for finding in line.passed {
      block(width: 100%, spacing: 0pt, inset: (y: 4.5pt), stroke: (top: 0.4pt + rule), breakable: false, {
        set block(spacing: 0.55em)
        row(strong(finding.title), finding.value, finding.limit, bar(finding))
        if finding.working.len() == 0 or finding.value == "" { par(finding.message) }
        reasoning(finding)
      })
    }
  }
  listed("Assumptions", line.assumptions)
  listed("Not checked", line.not_checked.map(finding => [#strong(finding.title + ".") #finding.message]))
  listed("Assembly and maintenance notes", line.notes.map(finding => [
    #strong(finding.title + ".") #finding.message #finding.remedy #small(finding.source)
  ]))
}
