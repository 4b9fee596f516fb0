# Series, size, ratio, form and an optional specification: CSF-25-100-2UH.
pattern: |
  (?=[CFHS])(?<![A-Z0-9])(?P<initials>FHT?|HD)?(?P<series>CS[GFD]|SH[GFD])[-_ /]{0,3}
  # Digits run together only before a form code: CSD17313Q2 is a transistor.
  (?:(?P<packed_size>\d\d)(?P<packed_ratio>\d{2,3})(?=[-_ /]{0,3}2(?:U[HJF]|S[HO0]|A))
    |(?P<spaced_size>\d{1,3})(?!\d)
     (?:[-_ /]{1,3}(?P<spaced_ratio>\d{2,3}?)
        (?:(?!\d)|(?=2A[-_ /]{0,3}G?R(?![A-Z0-9])|2S0|[12][A-Z]{1,3}(?![A-Z])|2(?:U[HJF]|S[HO]))))?)
  # Only a component's code has a second word.
  (?:[-_ /]{0,3}(?P<code>2A[-_ /]{0,3}G?R(?![A-Z0-9])|2S0|[12][A-Z]{1,3}(?![A-Z])|2(?:U[HJF]|S[HO])|GH(?![A-Z])))?
  (?P<suffix>(?:[-_/+*\#(.]*[A-Z0-9]+\)?)*(?:[ ](?:-[ ]?)?(?:SP[-A-Z]?\d*|LW)(?![A-Z0-9]))?)
cue: CS[GFD]|SH[GFD]

words:
  size: spaced_size or packed_size
  ratio: spaced_ratio or packed_ratio
  # The catalog prints the simple unit 2SO with a zero.
  form: replace(replace(code, "^2A[-_ /]*(?=G?R$)", "2A-"), "2S0", "2SO")
  rated_size: size in ["14", "17", "20", "25", "32", "40", "45", "50", "58", "65"]

accept: ratio or (rated_size and (form or not suffix))
part: join("-", series, size, ratio, form)
maker: initials
rank: 2

remarks:
  - when: not ratio
    say: An FHT number needs its ratio, which decides the torque ratings.
  - when: not rated_size
    say: FHT's catalog rates no size {size}; Harmonic Drive uses the same designations and is not loaded.
  - when: matches(form, "^2A") and series in ["CSD", "SHD"]
    say: FHT's catalog rates the {series} series as units only, not as component sets.
  - say: FHT's catalog does not rate it; Harmonic Drive uses the same designations and is not loaded.

examples:
  csf 25 100 2uh: CSF-25-100-2UH
  CSF251002UH: CSF-25-100-2UH
  SHF-20-50-2S0: SHF-20-50-2SO
  CSD17313Q2: null
