columns:
  Stelle: id
  Typ: mpn
  T2 [kgf·m]: torque_nm
  n1: {field: input_speed_rpm, unit: 1/min}
  Std/Tag: hours_per_day
  Schaltungen: starts_per_hour
  Stoßgrad: load_class
  Hubwerk: holds_load
ignore: [Lagerplatz]
values:
  load_class: {leicht: uniform, mittel: moderate, schwer: heavy}
  mounting: {normal: standard}
decimal: comma
