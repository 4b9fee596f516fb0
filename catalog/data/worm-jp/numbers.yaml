# Form, size, E or B for a motor, and ratio: BP120E-60.
pattern: |
  (?a)(?=[ABKUW])(?<![A-Z0-9])
  (?:(?P<two_stage>AO?[BK]?[FH]P?|AOFB|[BK][FH]P?|UA?)|(?P<single_stage>AO?[BWK]P?|AO?|[BWK]P?))
  (?:(?P<motor_dash>-|(?=E))(?P<motor_first>[EB]))?
  (?P<gap>[-_ ]{0,3})(?P<digits>\d{2,3})(?!\d)
  (?P<letters>(?:[-_ ・]?(?!I\s*[=\d])[A-Z]{1,3}(?![A-Z])){0,2}(?=[-_ /]{0,3}\d)|[A-Z]{0,3})
  (?:
    (?:[-_ /,]{0,3}(?:I\s*=?\s*|RATIO\s*|1[/:])|[-_ /]{1,3}|(?<=[A-Z]))
    (?P<ratio>\d{1,4}(?:\.\d+)?)(?!\d)
    (?=(?P<unit>[ ]?(?:HZ|MM|CM|VAC|VDC|BAR|RPM)(?![A-Z])|[ ]?[%°])|)
    (?::1(?!\d))?
  )?
  (?P<suffix>(?:[-_/+]?[A-Z0-9]+(?:\.\d[A-Z0-9]*)?)?(?:[-_/+][A-Z0-9]+(?:\.\d[A-Z0-9]*)?)*)
  (?:[ (]+(?P<marked>SP|SPECIAL|特殊)(?![A-Z]))?
cue: '(?<![A-Z0-9])[ABKUW][A-Z]{0,5}(-[EB])?[-_ ]{0,3}\d\d'

words:
  form: two_stage or single_stage
  size: number(digits)
  rated_size: size in [50, 60, 70, 80, 100, 120, 135, 155, 175, 200, 225, 250, 300, 350, 400, 450, 500]
  rated_ratio: number(ratio) in [10, 15, 20, 25, 30, 40, 50, 60]

  # The letters around the size are a motor, a shaft arrangement, or not understood.
  marks: motor_first + replace(letters, "[-_ ・]", "")
  understood: matches(marks, "^([EB](YC|[RLUDYC])?|(YC|[RLUDYC])?[EB]?)$")
  motor: replace(marks, "[^EB]", "") if understood else ""
  arrangement: replace(marks, "[EB]", "") if understood else marks
  # A shaft arrangement changes no rating, but a through input shaft with a motor is special.
  standard: (["", "C", "U", "D"] if "K" in form else ["", "C", "R", "L"]) + ([] if motor else ["Y", "YC"])
  odd_letters: '"" if arrangement in standard else arrangement'
  # A B after the ratio may be a drawing revision. Reading it as a brake could pass a hoist.
  ending: replace(suffix, "^[-_/+]+", "")

  # "250 W 50-60 HZ" and "A 50-60 MM" are measurements.
  measurement: >-
    unit or (single_stage in ["A", "W", "K"] and gap == " " and matches(before, r"(?<![\w.-])\d+([.,]\d+)? $"))
  # The shorter the form, the more of the rest must agree: item numbers look much the same.
  called_worm: matches(text, "WORM|SCHNECKE|ウォーム|蜗|蝸|減速|减速")
  distinctive: len(form) > 2 or form in ["BP", "WP"]
  unit_without_ratio: rated_size and (called_worm or (distinctive and found == text))
  unit_called_worm: rated_size or len(form) > 1 or rated_ratio
  # The catalog writes BE for B-E once, but BE100-2 is more likely an item number.
  motor_joined: single_stage and motor_first and not motor_dash
  # KF50-40 is a vacuum fitting and AF80-30 a contactor. Two-stage ratios begin at 80.
  two_stage_unit: rated_size and (distinctive or number(ratio) >= 80)
  short_form_unit: >-
    rated_size and not matches(ratio, "^00")
    and (not (gap or letters or suffix) or (rated_ratio and not (odd_letters and gap)))

accept: >-
  not measurement and (
  unit_without_ratio if not ratio
  else unit_called_worm if called_worm
  else (rated_size and rated_ratio) if motor_joined
  else two_stage_unit if two_stage
  else (rated_size or rated_ratio) if distinctive
  else short_form_unit)
part: join("-", form + spelled(size) + motor, spelled(number(ratio)) if ratio else "")
special: join("-", odd_letters, "" if ending in standard else ending, marked)
piece: '""'
like_other_codes: true
rank: 9
# "BP100-60 REPLACES BP120-60": checking the wrong one could pass.
several: {prefer: ratio, say: The text names more than one worm unit.}

remarks:
  - {when: two_stage, say: "The catalog lists two-stage F, H and U units, but their ratings are not loaded."}
  - {when: not ratio, say: The ratio is missing from the part number.}
  - {when: not rated_size, say: "The catalog has no size {size}."}
  - {when: not rated_ratio, say: "Single-stage units have the nominal ratios 10, 15, 20, 25, 30, 40, 50, 60."}
  - {when: form == "KP", say: The S series has no form KP; its vertical form is K.}
  - {when: 'form == "BP" and size not in [100, 120, 135]', say: Form BP is made in sizes 100 to 135; the other sizes are form B.}
  - {when: 'form == "WP" and size not in [100, 120, 135]', say: Form WP is made in sizes 100 to 135; the other sizes are form W.}
  - {when: form == "W" and size > 175, say: Form W is standard up to size 175.}
  - {when: 'matches(form, "^A") and size > 250', say: The A and AO forms are standard up to size 250.}
  - {when: motor and size > 155, say: Units with a motor are made up to size 155.}

examples:
  BP120 i=60: BP120-60
  BP-E120-60: BP120E-60
  K100-U-30: K100-30
  Motor 250 W 50-60 Hz: null
