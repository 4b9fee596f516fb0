// The body of a handout: headed tables of plain text. It follows frame.typ.
#let at-most(width, body) = context box(width: calc.min(measure(body).width, width), body)
#let cell(kind, value) = if value == "" { [] } else if kind == "status" { badge(value, size: 6.2pt) } else if kind == "name" {
  at-most(27mm, strong(value))
} else if kind == "text" { at-most(38mm, value) } else { value }

#for section in report.sections {
  heading(level: 2, section.title)
  if section.remark != "" { block(sticky: section.rows.len() > 0, text(size: 8pt, section.remark)) }
  if section.rows.len() > 0 {
    set text(size: 7.6pt)
    set par(leading: 0.45em)
    show regex("[!-~]{24,}"): breakable
    let kinds = section.columns.map(column => column.kind)
    table(
      columns: kinds.map(kind => if kind == "prose" { 1fr } else { auto }),
      align: kinds.map(kind => if kind == "number" { right } else { left }),
      inset: (x: 3pt, y: 3.2pt),
      head(..section.columns.map(column => column.title)),
      ..section.rows.map(row => kinds.zip(row).map(((kind, value)) => table.cell(breakable: kind == "prose" and value.len() > 2000, cell(kind, value)))).flatten(),
    )
  }
}
#if report.signers.len() > 0 { sign-off(report.attestation, report.signers) }
