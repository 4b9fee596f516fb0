families: [cycle]

quantities:
  duty_has_clock_times: given(duty) and like_clock(duty.time_s) > 0

rules:
  - id: input.clock_times
    title: Durations that look like clock times
    when: {duty_has_clock_times: true}
    always: review
    message: >-
      The duty's times rise like a clock's, but were read as the duration of each segment. If they are clock times, the
      first load has too little weight and every mean is wrong.
    remedy: Give each segment's duration in time_s, or give the rows as a trace.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - part: WPU-50-100-CR
        duty: [&first {time_s: 0, speed_rpm: 10, torque_nm: 100}, &next {time_s: 10, speed_rpm: 10, torque_nm: 20}, {<<: *next, time_s: 11}]
        expect: review
      - {part: WPU-50-100-CR, duty: [*next, {<<: *next, time_s: 11}, *first], expect: none}
      - {part: WPU-50-100-CR, duty: {time_s: [5, 6, 7, 8, 9, 10], speed_rpm: [1, 1, 1, 1, 1, 1], torque_nm: [9, 9, 9, 9, 9, 9]}, expect: review}
      - {part: WPU-50-100-CR, duty: {time_s: [5, 6, 7], speed_rpm: [1, 1, 1], torque_nm: [9, 9, 9]}, expect: none}
