# A short-term rating has a duration. Where a catalog names none, the figure is Gearproof's own, and an overlay's margin tightens it.
families: [cycle]

defaults:
  # The torque that may last, and the input speed that may.
  lasting_torque_nm: no_figure
  allowed_average_rpm: no_figure
  allowed_overload_s: 10
  allowed_overspeed_s: 30
  allowed_one_way_min: 10

quantities:
  # A break of 10 s ends a spell. A shorter one takes four times its length off it, so a fifth of the time below the rating is relief enough.
  overload_spell_s: longest_spell(duty.torque_nm, above=lasting_torque_nm, pause_s=10, recovery=4)
  overspeed_spell_s: longest_spell(duty.speed_rpm, above=allowed_average_rpm / reduction, pause_s=10, recovery=4)
  run_spell_s: longest_spell(duty.speed_rpm, above=peak_output_rpm / 200, pause_s=60, recovery=4)
  # Speeds are often entered without signs, so a stop of a twentieth of the run may stand for a reversal.
  one_way_min: longest_spell(duty.speed_rpm, above=peak_output_rpm / 200, one_way=true, pause_s=60, recovery=20) / 60
  one_way_wording: '"without end" if one_way_min == inf else "for long spells, with no more than brief stops"'
  lasting_shock_s: shock_time_s if given(shock_time_s) and given(shock_torque_nm) and shock_torque_nm > lasting_torque_nm else 0
  has_lasting_torque: listed(lasting_torque_nm)
  has_average_speed: listed(allowed_average_rpm)

rules:
  - id: spell.torque
    title: Time above the permitted average torque
    when: {duty: given, has_lasting_torque: true}
    require: max(overload_spell_s, lasting_shock_s) <= allowed_overload_s
    otherwise: review
    unit: s
    limiting: false
    message: >-
      More than {lasting_torque_nm} Nm is allowed for starting and stopping only, and the torque stays above that for more than
      {limit} s, brief breaks aside. The catalog names no time, so that limit is Gearproof's own.
    passed: The longest spell above {lasting_torque_nm} Nm is {value} s. The catalog names no time; the limit of {limit} s is Gearproof's own.
    remedy: Choose a size whose permitted average torque covers the lasting load, or ask the maker.
    source: &policy {edition: Gearproof, section: Short-term ratings}
    examples:
      - {part: WPU-50-100-CR, duty: [&heavy {time_s: 10, speed_rpm: 1, torque_nm: 53}, &rest {time_s: 60, speed_rpm: 0, torque_nm: 0}], expect: {status: pass, value: 10}}
      - {part: WPU-50-100-CR, duty: [{<<: *heavy, time_s: 10.1}, *rest], expect: review}
      - {part: WPU-50-100-CR, duty: [{<<: *heavy, time_s: 600, torque_nm: 52}, *rest], expect: {status: pass, value: 0}}
      - {part: WPU-50-100-CR, duty: [*heavy, {<<: *rest, time_s: 0.1}, *heavy, *rest], expect: {status: review, value: 19.6}}
      - {part: WPU-50-100-CR, duty: [*heavy, *rest, *heavy], expect: {status: review, value: 20}}
      - {part: WPU-50-100-CR, duty: [{<<: *heavy, torque_nm: 5}], shock_torque_nm: 100, shock_time_s: 60, expect: {status: review, value: 60}}
      - {part: CSF-40-120-2UH, duty: [{<<: *heavy, time_s: 11, torque_nm: 452}, *rest], expect: review}

  - id: spell.speed
    title: Time above the permitted average speed
    when: {duty: given, has_average_speed: true}
    require: overspeed_spell_s <= allowed_overspeed_s
    otherwise: review
    unit: s
    limiting: false
    message: >-
      The input stays above the permitted average of {allowed_average_rpm} rpm for more than {limit} s, brief breaks aside. That can
      overheat the reducer whatever the mean over the cycle. The catalog names no time for it, so that limit is Gearproof's own.
    passed: The longest spell above {allowed_average_rpm} rpm is {value} s. The catalog names no time for it; the limit of {limit} s is Gearproof's own.
    remedy: Choose a lower ratio, run more slowly, or ask the maker.
    source: *policy
    examples:
      - {part: WPU-50-100-CR, duty: [&fast {time_s: 30, speed_rpm: 31, torque_nm: 5}, *rest], expect: {status: pass, value: 30}}
      - {part: WPU-50-100-CR, duty: [*fast, {<<: *fast, time_s: 1, speed_rpm: -31}, *rest], expect: {status: review, value: 31}}
      - {part: WPU-50-100-CR, duty: [{<<: *fast, time_s: 3600, speed_rpm: 30}, *rest], expect: {status: pass, value: 0}}
