# Makers without a catalog here, and the words that help to read a maker's name. A maker with a catalog has its names
# in its edition.yaml. Case, accents, spaces and punctuation do not count.
makers:
  - name: Harmonic Drive
    names: [Harmonic Drive Systems, Harmonic Drive AG, Harmonic Drive SE, Harmonic Drive LLC, HDSI, HDAG, HDLLC,
            ハーモニックドライブシステムズ, 哈默纳科, 哈默納科]
    also_words: [Harmonic Drive, Harmonic, H-Drive, HD, HDS, ハーモニックドライブ, ハーモニック]
    shares_numbers_with: [fht-cn]
  - {name: Leaderdrive, names: [Leader Drive, Leader Harmonious Drive, 绿的谐波, 綠的諧波]}
  - {name: Laifual, names: [来福谐波, 來福諧波]}
  - {name: Han's Motion, names: [大族谐波, 大族精密传动]}
  - {name: Beijing CTKM, names: [CTKM, 中技克美]}
  - {name: Zhongda Leader, names: [中大力德]}
  - {name: Cone Drive}
  - {name: SBB Tech}
  - {name: Hiwin, names: [上銀, 上银]}
  - {name: Schaeffler}
  - {name: Innowelle}
  - {name: Ovalo}
  - {name: Nabtesco, names: [ナブテスコ, 纳博特斯克]}
  - {name: Sumitomo, names: [住友]}
  - {name: Spinea}
  - {name: Wittenstein}
  - {name: Neugart}
  - {name: Apex Dynamics, names: [Apex]}
  - {name: Stöber, names: [Stoeber]}
  - {name: SEW-Eurodrive, names: [SEW]}
  - {name: Nord Drivesystems, names: [Getriebebau Nord], also_words: [Nord]}
  - {name: Lenze}
  - {name: Motovario}
  - {name: Varvel}
  - {name: Flender}
  - {name: Boston Gear}
  - {name: Tsubaki, names: [Tsubakimoto, 椿本, つばき]}
  - {name: StepperOnline}

# What a kind of reducer is called, though a maker's name is in it.
no_names: [harmonic gear, harmonic gears, harmonic gearbox, harmonic gearhead, harmonic reducer, harmonic speed reducer,
           harmonic unit, ハーモニック減速機, ハーモニックギア]

# What a manufacturer column holds when nobody has said.
unsaid: [n/a, none, null, nil, unknown, not known, not specified, unspecified, tbd, tba, k.A., unbekannt, 不明, 未定, 无, なし]

# What may stand around a maker's name and leave it that maker's.
company_words: [
  the, and, of, co, company, corp, corporation, inc, incorporated, ltd, limited, llc, gmbh, kg, ag, se, sa, sas, spa, srl,
  bv, kk, plc, pte, pvt, pty, group, holding, holdings, international, industries, industrial, enterprise, manufacturing,
  mfg, drive, drives, technology, technologies, tech, techno, transmission, transmissions, equipment, precision, machinery,
  gear, gears, gearbox, gearboxes, reducer, reducers, motion, systems, mechatronic, riduttori, getriebe, antriebstechnik,
  america, americas, usa, us, uk, europe, asia, germany, deutschland, italy, italia, france, india, japan, korea, china,
  taiwan, shanghai, jiangsu, zhejiang,
  株式会社, 株, 有限公司, 股份, 公司, 集团, 企業社, 傳動, 传动, 設備, 设备, 技术, 技術, 科技, 精密, 上海, 江苏, 浙江, 臺灣, 台灣, 台湾,
  ドライブテクノロジー]

# A name before one of these, or after one of those, is the maker of something else: "for a Lenze motor".
other_goods: [motor, motors, servo, servomotor, stepper, brake, encoder, inverter, controller, coupling, bearing, grease,
              oil, rail, モータ, 电机, 電機]
fitted_to: [for, for a, with, with a, on, to, für, mit]

# A part that is said to be one of these is not the maker's own; nor is one that has a likeness after the maker's name.
imitations: [clone, replica, knock-off, imitation, Nachbau, 互換品, 相当品, 仿制]
likenesses: [compatible, equivalent, copy, style, alternative, substitute, kompatibel, 互換, 相当, 兼容, 替代]
