// Every text arrives as a JSON string and is placed as it is. Nothing here may call eval().
#let report = json(bytes(sys.inputs.report))

#let ink = rgb("#1b2430")
#let muted = rgb("#566171")
#let rule = rgb("#d5dae1")
#let wash = rgb("#f4f6f8")
#let tones = (
  fail: rgb("#b42318"), incomplete: rgb("#7a35a8"), missing: rgb("#7a35a8"),
  review: rgb("#8a5a00"), pass: rgb("#17703f"), skipped: muted,
)
#let cjk = (
  "Noto Sans CJK " + sys.inputs.han,
  ..if sys.inputs.han == "JP" { ("Yu Gothic", "Hiragino Sans") } else { ("Microsoft YaHei", "PingFang SC") },
)
#let small(body) = text(size: 7.2pt, fill: muted, body)
#let mono(body) = text(font: ("DejaVu Sans Mono", ..cjk), size: 0.88em, body)

#set document(title: report.title + ": reducer validation report", author: "Gearproof")
#set text(
  font: ("Inter", "Helvetica Neue", "Arial", "Liberation Sans", "DejaVu Sans", "Libertinus Serif", ..cjk),
  size: 8.8pt, fill: ink, ligatures: false,
)
#set par(leading: 0.55em, spacing: 0.7em)
#set list(spacing: 0.65em)
#set page(
  paper: "a4",
  margin: (x: 17mm, top: 21mm, bottom: 19mm),
  header: context if here().page() > 1 {
    let name = report.title.clusters()
    small[#name.slice(0, calc.min(name.len(), 60)).join()#if name.len() > 60 [...] #h(1fr) Verdict on the machine: #report.labels.at(report.verdict)]
  },
  footer: context small[Rule pack #mono(report.pack) #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#set table(stroke: (_, y) => (bottom: 0.4pt + rule), inset: (x: 3.5pt, y: 4.5pt))
#show heading.where(level: 1): set text(size: 12pt)
#show heading.where(level: 2): set text(size: 9.5pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.7em)
// A long run without a space would leave the page. Boxes let it break and add nothing to the text.
#let breakable(run) = run.text.clusters().chunks(9).map(chunk => box(chunk.join())).join()
#show regex("[!-~]{66,}"): breakable

#let badge(status, size: 7.2pt) = box(
  stroke: 0.6pt + tones.at(status), fill: tones.at(status).lighten(93%), radius: 2pt,
  inset: (x: size * 0.55), outset: (y: size * 0.35),
  text(size: size, weight: "bold", fill: tones.at(status), upper(report.labels.at(status))),
)
// The tick is the limit.
#let bar(finding) = if finding.used != none {
  let full = 16mm
  box(width: full * 1.25, height: 5.5pt, {
    place(rect(width: full, height: 100%, fill: rule))
    place(rect(width: full * finding.used, height: 100%, fill: tones.at(finding.status, default: muted)))
    place(dx: full, dy: -1.2pt, rect(width: 0.7pt, height: 8pt, fill: ink))
  })
  box(width: 11mm, align(right, strong(finding.percent)))
}
#let head(..names) = table.header(..names.pos().map(name => small(strong(name))))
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
#let listed(title, items) = if items.len() > 0 {
  heading(level: 2, title)
  list(..items)
}

#small(strong(upper[Gearproof · Reducer validation report]))
#block(above: 0.9em, below: 1.4em, text(size: 18pt, weight: "bold", report.title))
#block(width: 100%, inset: 10pt, fill: wash, stroke: (left: 3pt + tones.at(report.verdict)), {
  grid(
    columns: (auto, 1fr), column-gutter: 12pt, align: horizon,
    badge(report.verdict, size: 15pt), [#strong(report.tally) \ #report.meaning],
  )
  v(5pt)
  grid(
    columns: (auto, 1fr), column-gutter: 12pt, row-gutter: 5pt,
    ..report.provenance.map(((name, value)) => (text(fill: muted, name), value)).flatten(),
  )
})
#listed("Notices", report.notices)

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

#block(breakable: false, above: 1.6em, {
  heading(level: 2)[Sign-off]
  small[The verdict holds for the inputs as stated. Each reducer's section lists what was assumed and what was not checked.]
  table(
    columns: (22mm, 1fr, 30mm, 1fr), rows: (auto, 10mm), align: horizon, stroke: 0.4pt + muted,
    head("Role", "Name", "Date", "Signature"),
    ..("Prepared", "Checked", "Approved").map(role => (role, "", "", "")).flatten(),
  )
})

#for line in report.lines {
  pagebreak()
  grid(columns: (1fr, auto), column-gutter: 8pt, heading[#line.id #h(0.7em) #line.part], badge(line.verdict, size: 10pt))
  par(text(fill: muted, (line.description, line.origin).filter(part => part != "").join(" · ")))

  for finding in line.open {
    block(width: 100%, above: 1.1em, inset: (left: 8pt, y: 3pt), stroke: (left: 2pt + tones.at(finding.status)), {
      block(sticky: true, below: 0.9em, grid(
        columns: (1fr, auto, auto), column-gutter: 8pt,
        [#badge(finding.status) #h(3pt) #strong(finding.title)],
        if finding.value != "" [#strong(finding.value)#if finding.limit != "" [, limit #finding.limit]],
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
    heading(level: 2)[Loads from the mechanism]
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
