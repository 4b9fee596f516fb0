// The page, the styles and the opening that every PDF has. A body, such as report.typ, is appended to it.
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

#set document(title: report.title + ": " + lower(report.kind), author: "Gearproof")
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
  foreground: if report.mark != none {
    place(top + center, dy: 5.5mm, box(
      stroke: 1pt + tones.fail, fill: white, inset: (x: 8pt, y: 4pt),
      text(fill: tones.fail)[#strong(report.mark.word) #h(0.6em) #report.mark.text],
    ))
  },
  background: if report.mark != none {
    rotate(-50deg, text(size: 84pt, weight: "bold", fill: tones.fail.lighten(88%), report.mark.word))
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
// The tick is the limit. A maximum's bar must stay short of it. A minimum's marker must clear the band that ends there.
#let bar(finding) = if finding.length != none {
  let (full, tone) = (13mm, tones.at(finding.status, default: muted))
  box(width: full * 1.25, height: 5.5pt, {
    place(rect(width: full * finding.tick, height: 100%, fill: rule))
    if finding.is_minimum {
      place(dy: 2.35pt, rect(width: full * finding.length, height: 0.8pt, fill: tone))
      place(dx: full * finding.length - 2.75pt, circle(radius: 2.75pt, fill: tone))
    } else { place(rect(width: full * finding.length, height: 100%, fill: tone)) }
    place(dx: full * finding.tick, dy: -1.2pt, rect(width: 0.7pt, height: 8pt, fill: ink))
  })
  box(width: 15.5mm, align(right, text(size: if finding.is_minimum { 7.4pt } else { 1em }, strong(finding.reading))))
}
#let head(..names) = table.header(..names.pos().map(name => small(strong(name))))
#let listed(title, items) = if items.len() > 0 {
  heading(level: 2, title)
  list(..items)
}
#let sign-off(statement, roles) = if report.mark != none and report.mark.word == "SUPERSEDED" {
  block(breakable: false, above: 1.6em)[#heading(level: 2)[Sign-off] This report is superseded. Sign the machine's current report.]
} else { block(breakable: false, above: 1.6em, {
  heading(level: 2)[Sign-off]
  small(statement)
  table(
    columns: (22mm, 1fr, 30mm, 1fr), rows: (auto, 10mm), align: horizon, stroke: 0.4pt + muted,
    head("Role", "Name", "Date", "Signature"),
    ..roles.map(role => (role, "", "", "")).flatten(),
  )
}) }

#small(strong(upper[Gearproof · #report.kind]))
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
