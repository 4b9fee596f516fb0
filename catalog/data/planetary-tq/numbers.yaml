# Size, stages, ratio, and then backlash, motor adapter, coupling, bore, duty, bearings and shaft:
# TQ 090 1 10 STD 80A3 CD 19 S5 SB KE. The tables write TQ 090 1_10.
pattern: |
  TQ(?<![A-Z0-9]TQ)(?P<series>K|F|FE|FEK)?[-_ .]{0,3}(?P<digits>\d{3}|\d{2}(?!\d))
  (?:(?:[-_ ./]{0,3}(?P<stages>[123])(?=[-_ ./]{1,3}(?:I[ ]?=?[ ]?)?\d{1,3}+(?!\d|[ ]?(?:K?W|PCS?|X)\b)))?
     (?:[-_ ./,]{0,3}(?:I[ ]?=?[ ]?|RATIO[ ]?|1:)|[-_ ./]{0,3})
     (?P<ratio>\d{1,4}(?:\.\d+)?)(?!\d)(?::1(?!\d))?)?
  # "LOW NOISE" is description. The code runs on over a few unknown words, as far as its last known one.
  (?P<code>(?:[-_ .]{0,3}
    (?:STD|LOW(?![ ](?!BACKLASH)[A-Z]{3})|\d{2,3}[A-D]\d?|CD(?:[-_ .]?\d{1,2}(?:\.\d+)?)?|S[15]|[SH]B|K[LE])(?![A-Z0-9]))+
    (?:(?:[-_ .]{1,3}[A-Z0-9]+){1,4}?(?:[-_ .]{1,3}(?:S[15]|[SH]B|K[LE])(?![A-Z0-9]))+)?)?
  (?P<suffix>(?:[-_/+*\#(.]*+[A-Z0-9]++\)?)*+(?:[ ](?:-[ ]?)?SP[-A-Z]?\d*(?![A-Z0-9]))?)

words:
  size: padded(digits, 3)
  rated_size: size in ["060", "070", "090", "130", "160"]
  stages_suit: not stages or stages == ("1" if number(ratio) <= 10 else "2")
  choices: '" " + replace(code, "[-_ .]+", " ") + " "'
  unknown: replace(choices, r" (STD|LOW|\d{2,3}[A-D]\d?|CD( ?\d{1,2}( \d+)?)?|S[15]|[SH]B|K[LE])(?= )", "")
  both_ways: >-
    (" SB " in choices and " HB " in choices) or (" S1 " in choices and " S5 " in choices)
    or (" STD " in choices and " LOW " in choices)

accept: rated_size or (ratio and (series or stages))
part: join("-", "TQ" + series, size, "" if stages_suit else stages, spelled(number(ratio)) if ratio else "")
special: join(" ", replace(choices if both_ways else unknown, "^ +| +$", ""), rest)
options:
  backlash_class: '"STD" if " STD " in choices else "LOW" if " LOW " in choices else ""'
  duty_type: '"S5" if " S5 " in choices else "S1" if " S1 " in choices else ""'
  output_bearings: '"SB" if " SB " in choices else "HB" if " HB " in choices else ""'

remarks:
  - {when: series, say: "Of Bonfiglioli's planetary gearheads only the TQ series is loaded, not TQ{series}."}
  - {when: not ratio, say: "A TQ number needs its ratio, which decides the torque ratings."}
  - {when: not rated_size, say: "The TQ series has no size {size}."}
  - {when: not stages_suit, say: "Ratios up to 10 have one stage and higher ones two, so the stages or the ratio are mistyped."}

examples:
  TQ 090 1 10 STD 80A3 CD 19 S5 SB KE: TQ-090-10
  TQ 130 2_100: TQ-130-100
  tq60 i=4: TQ-060-4
  TQ 090 2 10: TQ-090-2-10
  TQ-090-3 750 W: TQ-090-3
  TQ144: null
