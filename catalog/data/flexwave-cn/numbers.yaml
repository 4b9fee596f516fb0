# WP and a type letter, size, ratio, code and an optional specification: WPU-50-100-CR.
pattern: |
  WP(?<![A-Z0-9]WP)[-_ ]{0,3}(?P<letter>[A-Z])?[-_ ]{0,3}
  (?P<size>\d{3}(?=[-_ ])|\d{2})
  (?:[-_ /]{0,3}(?P<ratio>\d{2,3}))?(?!\d)
  # After a mere space, only what begins like a code is one; the rest is description.
  (?:(?:[ ]?[-_][ ]?|[ ](?=[CS][A-Z]{1,2}(?![A-Z])))?(?P<code>[A-Z]+))?
  (?P<suffix>(?:[-_/+*\#(]*+[A-Z0-9]++(?:\.\d+)?\)?)*+
    # After a space, likewise: only SP, or a dash and a word with a digit in it.
    (?:[ ](?:(?:-[ ]?)?SP[-A-Z]?\d*|-[ ]?[A-Z]*\d[A-Z0-9]*)(?![A-Z0-9:]))?)

words:
  typed: letter in ["C", "S", "U", "G"]
  coded: ratio != "" and matches(code, "^[CS][DFNR][HJ]?$")
  sized: size in ["35", "42", "50", "63", "80"]
  # A gearhead's mount code is the motor shaft class, then the adapter's code: 8AA5, 14BK14.
  mounted: letter == "G" and code and matches(rest, r"^\d{1,2}([A-Z]{2,3}\d{1,2}(\.\d+)?)?$")

# WP alone also begins worm units, and WPS welding procedures: ask for two signs of the family.
accept: typed + coded + sized >= 2
part: join("-", "WP" + letter, size, ratio, code, replace(rest, "[A-Z].*", "") if mounted else "")
special: '"" if mounted else rest'
rank: 1

remarks:
  - when: not (ratio and code)
    say: "A FLEXWAVE number needs its size, ratio and code: the code decides the torque ratings."
  - when: code == "SHJ"
    say: The US edition's nomenclature prints SHJ where all its tables have SNJ.
  - when: letter == "G"
    say: A gearhead's mount code begins with its motor shaft class; each size has only one or two classes.

examples:
  wpu 50 100 cr: WPU-50-100-CR
  WPU50100CR: WPU-50-100-CR
  WPG-35-50-CR-8AA5: WPG-35-50-CR-8
  WPS-12: null
