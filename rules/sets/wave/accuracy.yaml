# Lost motion and twist against what the application accepts.
families: [wave]

rules:
  - &backlash
    id: accuracy.backlash
    title: Backlash
    when: {cam_is_described: true}
    require: backlash_arcsec <= max_backlash_arcsec
    optional: [max_backlash_arcsec]
    unit: arcsec
    message: The self-centring cam has up to {value} arcsec of backlash, and {limit} arcsec is accepted.
    remedy: Choose a higher ratio, or a cam that is known to be rigid.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - <<: *backlash
    when: {cam_is_described: false}
    require: accuracy.backlash_arcsec <= max_backlash_arcsec
    otherwise: review
    message: >-
      The catalog's text does not say whether this form's cam is rigid, so check the drawing. If it is not, the backlash is
      {value} arcsec, and {limit} arcsec is accepted.

  - id: accuracy.transmission_error
    title: Angular transmission error
    require: accuracy.transmission_error_arcmin <= max_transmission_error_arcmin
    optional: [max_transmission_error_arcmin]
    unit: arcmin
    message: The transmission error of a standard part is {value} arcmin, and {limit} arcmin is accepted.
    remedy: Close the position loop with an encoder on the output.
    source: *shared

  - id: accuracy.hysteresis
    title: Hysteresis loss
    require: accuracy.hysteresis_arcmin <= max_hysteresis_arcmin
    optional: [max_hysteresis_arcmin]
    unit: arcmin
    message: The hysteresis loss is {value} arcmin, and {limit} arcmin is accepted.
    remedy: Choose a higher ratio.
    source: *shared

  - id: accuracy.windup
    title: Torsional wind-up at peak torque
    require: windup_arcmin <= max_windup_arcmin
    optional: [max_windup_arcmin]
    unit: arcmin
    message: The peak torque twists the output by {value} arcmin, and {limit} arcmin is accepted.
    remedy: Choose a larger size.
    source: *shared
