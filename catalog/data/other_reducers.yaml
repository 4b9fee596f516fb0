# How to tell a reducer that no catalog here rates from a screw. docs/other-reducers.md explains each key.
# In a number, the first word lists the letters that it may start with. After it, ## is a figure of at least two digits,
# @ a letter, * up to three letters, _ a gap, and a space or dash an optional gap. The list is model-compiled.
series:
  # Strain wave
  - maker: Harmonic Drive
    numbers:
      - "HFUC|HFUS|HDUC|HDUF|HDUA|HDUR|HDUS|HDGM|CPL|FBS|PMG #*-##"
      - "CPU #*_##"
      - "HFUC|HFUS|HDUC|HDUF|HPG|HPGP|HPN|HPF ##"
      - "CSF|CSG|SHF|SHG|SHD #*-##-#@"
      - "CSD #@-##"
      - "FB|FR|FD ##_##_2"
      - "FHA|SHA|CHA|RSF|RSA|IHD|BHA|FLA|HKM #@-##"
      - "FHA|CHA|RSF|IHD #_##"
      - "FHA|SHA|CHA|RSF ##@"
    called: [Harmonic, H-Drive, HDS]
    with_name: ["CSF|CSG|CSD|SHF|SHG|SHD|CP|CS|FB|FR|FD|RH|RHS|CPU|CPL|SHA|FHA #"]
    only_reducers: [CanisDrive, LynxDrive, CobaltLine, AlopexDrive]
  - maker: Nidec
    numbers:
      - "WPC|WPS|WPU|WPG|WPCZ|WPSZ|WPUZ ##*-##"
      - "WP ##-@-##-@@"
      - "VRB|VRL|VRS|VRT|VRG|VRSF|VRXF|EVB|EVL|EVS|EVT|NEV|NEVAF|ERP|ERH ##"
      - "VRSF|VRXF|NEVAF *-#"
    called: [Nidec, Shimpo]
    with_name: ["WP|WPC|WPS|WPU|WPG|VR|ER|STH|STR|KX|KXD *-##"]
    only_reducers: [Coronet, Kinex]
  - maker: Leaderdrive
    numbers: ["LCS|LCSG|LCD|LCSD|LHS|LHSG|LHD|LHSN|LCSN #*-##", "KAS|KAH|KGM ##@"]
    only_reducers: [Leaderdrive, 绿的谐波]
  - maker: Laifual
    numbers: ["LHT|LHG|LHN|LSS|LSG|LSN|LSD|LFS|FSS|FSG|FHT|FHG|FSD|FHD ##-##"]
    only_reducers: [Laifual, 来福谐波]
  - maker: Other strain wave makers
    numbers:
      - "HMCG|HMHG|HMCD|HMHD|HMCS|HMHS *-##-##"
      - "XB|XBS|XBF|XBHS|XBHF|BCS|BHS|BCSG|BHSG|DSC|DSH|DGC|DGH|WUT|WUI|CBC|CBG|SCSG|SSHG|SCSF|SSHF ##_##"
      - "XB #_##_##"
      - "HHT ##_##"
    called: [Schaeffler, Ovalo, Innowelle]
    with_name: ["RT|RTWH #", "PSC ##"]
    only_reducers: [Datorker, DuraWave]

  # Cycloidal
  - maker: Nabtesco
    numbers:
      - "RV #-E"
      - "RV #-C"
      - "RV #-N"
      - "RV ##-EA"
      - "RV ##-CA"
      - "RD|RDS|RDR|RDP ##-E"
      - "RD|RDS|RDR|RDP ##-C"
      - "RD 2_###-@"
      - "RH ###-N"
      - "RS ##A"
    only_reducers: [Nabtesco, Neco, ナブテスコ, 纳博特斯克]
  - maker: Sumitomo
    numbers:
      - "CNH|CNF|CNV|CHH|CHF|CVV|CNHM|CNFM|CNVM|CHHM|CHFM|CVVM|CNHX|CNVX|CHHJ|CNHJ|RNYM|RNFM|RNHM|ZNHM|ZNFM|LHYM #"
      - "F #C@-*##"
      - "F #C-@##"
      - "ANFX P##"
    called: [Sumitomo, 住友]
    with_name: ["FC|DA|UA|ECY|IB|A|C|D|T *-##"]
    only_reducers: [Cyclo, Hyponic, Buddybox, Paramax, Altax, サイクロ]
  - maker: Other cycloidal makers
    numbers: ["TS ##-##-T@", "TS ##-##-E", "SHPR|CRV|ZKRV ##@", "BWD|BLD|XWD|XLD|BWED|XWED #-##"]
    only_reducers: [Spinea, TwinSpin, DriveSpin]

  # Planetary
  - maker: Neugart
    numbers: ["PLE|PLF|PLN|PLFE|PLFN|PLHE|PLPE|PLQE|PSN|PSFN|PSBN|PFHE|WPLE|WPLF|WPLN|WPLFE|WPLPE|WPLQE|WPSFN|WGN ##"]
    only_reducers: [Neugart]
  - maker: Wittenstein
    numbers:
      - "SP|TP|LP|LPB|CP|NP|NPL|NPS|NPT|NPR|XP|RP|SK|TK|HG|SPK|TPK|CPS ###*-MF"
      - "SP|TP|LP|SK|TK|HG|TPM +-###"
      - "TPM ###@"
    called: [Wittenstein, alpha]
    with_name: ["SP|TP|LP|CP|NP|NPL|NPS|NPT|NPR|XP|RP|SK|TK|HG|VDT|VDH|VDS|VH|VS|VT ###"]
    only_reducers: [Wittenstein alpha, Galaxie]
  - maker: Apex Dynamics
    numbers:
      - "AB|ABR|AD|ADR|AE|AER|AF|AFR|AFX|AH|AHK|AT|PE|PG|PA|PS|PN ###-###-S#"
      - "AB|ABR|AD|ADR|AE|AER|AF|AFR ###-###-P#"
      - "AB|ABR|AF|AFR 042_0##"
      - "AB|ABR|AF|AFR 060_0##"
      - "AB|ABR|AD|ADR|AE|AER 090_0##"
      - "AB|ABR|AF|AFR 115_0##"
      - "AD|ADR 064_0##"
      - "AD|ADR 110_0##"
      - "PEII|PGII|PAII|PSII|PNII ###"
    called: [Apex]
    with_name: ["AB|ABR|AD|ADR|AE|AER|AF|AFR|AFX|AH|AHK|AP|AT|PE|PG|PA|PS|PN|PL|PD ##"]
    only_reducers: [Apex Dynamics]
  - maker: Bonfiglioli
    numbers: ["TQF|TQK|TQFE|TQFEK|LCK ###", "VFR|MVF ##", "VF ##-@#-#", "VF ##-@-##", "A ##_#_UH##", "W ##_U_##"]
    called: [Bonfiglioli, Tecnoingranaggi]
    with_name: ["TQ|TR|MP|LC|SL|KR|BMS|VF|W|WR|A|C|F|S|TA|HDP|HDO ##"]
  - maker: Stöber
    numbers: ["PH|PHA|PHQ|PHQA|P|PA ###-F####", "P|PA ###SG@"]
    called: [Stöber, Stoeber, Stober]
    with_name: ["P|PA|PE|PH|PHA|PHQ|PHV|PK|KS|KL|C|F|K|S ##"]
  - maker: Other planetary makers
    numbers:
      - "PGL|PGH|PGS|PGE|PGF|PGR|KPLF|ZPLF|ZPLE|PLS|PLX|EPL|SPH ##_#"
      - "GPX ##"
      - "EPL @_###"
      - "GP|GS ##-@-##:#"
      - "AG ####-+*"
      - "GBX|GTE|GTM ###"
    called: [maxon, Faulhaber, Dunkermotoren, Dunker, Atlanta, Parker, Bayside, Thomson, Micron, StepperOnline, Newstart,
             Sesame]
    with_name: ["GP|GS|GPT|PLG|SG|PS|PX|PV|RS|RX|NT|DT|UT|EG|MG|HG|PG|PGH|PGL|PF ##"]
    only_reducers: [Onvio, Reckon, Planetroll, Eisele, Alpha Getriebe]

  # Worm, helical and bevel
  - maker: Worm makers
    numbers:
      - "NMRV|NRV|NMRVP|PCRV|DRV|MRV|RMI|CRMI|FCNDK|SWG|EWJ|EWJM|SWJ|SWJM|EWM|GCS ##"
      - "NMRV P##"
      - "RV 0##_#"
      - "WPA|WPO|WPX|WPDA|WPDS|WPDO|WPDX|WPKA|WPKS|WPWA|WPWKA|WPWO|WPEA ##"
      - "SRT|FRT|FRS|SRS ##-##-@#"
    called: [Tsubaki, Boston, Rossi, STM, Siti, Transtecno, Tramec, Cone Drive]
    with_name: ["EW|SW|TD|MR|RI|MI|MU|CM|CMG|XC|KC|HO|HU|F *-##"]
    only_reducers: [Motovario, Varvel, Makishinko, マキシンコー, Winsmith, Hydromec, Radicon]
  - maker: SEW-Eurodrive
    numbers:
      - "R|RF|RX|RM|F|FA|FF|FH|FAF|FAZ|K|KA|KF|KH|KAF|KAZ|S|SA|SF|SH|SAF|W|WA|WF|WAF ##/*-DR*##"
      - "R|RF|RX|F|FA|FF|K|KA|KF|KH|S|SA|SF|W|WA ##/*-CMP##"
      - "R|RF|F|FA|K|KA|S|SA|W|WA ##/*-DT##"
      - "R|RF|F|FA|K|KA|S|SA|W|WA ##/*-DV##"
      - "PSF|PSBF|PSKF|PSC|BSF|BSHF ###-*-CMP##"
      - "FAF|FAZ|KAF|KAZ|SAF|WAF|RXF ##"
    called: [SEW, Eurodrive]
    with_name: ["R|RF|RX|RM|RZ|F|FA|FF|FH|FT|FV|K|KA|KF|KH|KT|KV|S|SA|SF|SH|ST|W|WA|WF|WH|PSF|PSC|BSF|PSBF|X|P|ZN ##"]
    only_reducers: [Movigear, Spiroplan]
  - maker: Nord
    numbers: ["SK ####.1", "SK ###.1", "SK #S@##", "SK #SMI##", "SK ##*-##@/#"]
    called: [Nord, Nordbloc]
    with_name: ["SK ##", "SK #S"]
  - maker: Other helical makers
    numbers:
      - "GST|GKR|GKS|GFL|GSS ##-#@"
      - "G 500-@##"
      - "GFV|GFS #G#"
      - "BG|BF|BK|BS ##*-##*/D"
    called: [Lenze, Bauer, Flender, Siemens, Watt Drive, Dodge, Falk, Nissei, Oriental Motor, Brevini, Zollern]
    with_name: ["GST|GKR|GKS|GFL|GSS|BG|BF|BK|BS|TXT|GFS|GFV ##", "GN|GU #@", "H|B #@@-#", "G 3@##", "EM|ED|ET ####", "ZHP #"]
    only_reducers: [Simogear, Motox, Torque-Arm, Quantis, Tigear]

  # Geared actuators
  - maker: Actuator makers
    numbers:
      - "RMD X#"
      - "AK|AKE|AKA ##-#-KV"
      - "AK 10-9"
      - "AK 40-10"
      - "AK 45-##"
      - "AK 60-6"
      - "AK 70-10"
      - "AK 80_#"
      - "EROB ##"
      - "DM J####"
      - "GO M8010"
      - "GIM ####"
      - "XM|XH|XW|XD 430-@###"
      - "XM|XH|XW|XD 540-@###"
      - "PH|PM ##-###-S###"
      - "RGM ##"
      - "RL D_##"
    called: [CubeMars, T-Motor, MyActuator, Unitree, HEBI, Damiao, Robotis]
    with_name: ["AK|AKE|RMD|RH|X|R|T|A|B|DM|MX|XM|XH|XL|XC #"]
    only_reducers: [Dynamixel, CyberGear, RobStride, ANYdrive, ZeroErr, SensoJoint]

words:
  [reducer, reduction gear, reduction unit, reduction drive, gear reduction, gear box, gear head, gear motor, gear unit,
   gear drive, geared motor, geared unit, geared actuator, geared servo, geared stepper, strain wave, harmonic drive,
   harmonic gear, harmonic actuator, harmonic unit, flexwave, wave gear, worm gear, worm drive, worm unit, worm box,
   cycloidal, cycloid gear, cycloid drive, planetary gear, planetary drive, planetary unit, epicyclic gear, slew drive,
   slewing drive, joint module, joint actuator, hollow rotary, right angle drive, bevel box, hypoid gear, g/box, gearbx,
   grbx, rdcr, Planetengetr., Schneckengetr., Stirnradgetr., Kegelradgetr., Winkelgetr.,
   Getriebe, Untersetzer, Schneckentrieb, réducteur, reducteur, reductor, redutor, riduttore, riduttori,
   減速機, 減速器, 減速装置, 減速ユニット, 減速ギ, 減速モータ, ギヤヘッド, ギアヘッド, ギヤードモータ, ギアードモータ, ギヤモータ, ギアモータ,
   ギヤボックス, ギアボックス, 歯車箱, 波動歯車, 遊星歯車, 遊星ギ, ウォームギ, ハーモニックドライブ, ハーモニックギ, レデューサ,
   减速机, 减速器, 减速箱, 减速装置, 减速电机, 减速马达, 减速齿轮, 齿轮箱, 变速箱, 变速机, 谐波传动, 谐波齿轮, 蜗轮箱, 蜗轮蜗杆, 行星齿轮, 摆线针轮,
   关节模组, 減速箱, 減速電機, 減速馬達, 齒輪箱, 變速箱, 諧波傳動, 蝸輪蝸桿, 감속기]

# Words for a reducer only beside a ratio: "planetary 10:1".
with_ratio: [planetary, worm, bevel, helical, hypoid, harmonic, actuator, transmission, gbx, Untersetzung]
# Other parts with a reducer's word or the start of its number: a shaft support may be an SHF20.
lookalikes:
  [shaft support, shaft holder, Wellenbock, Wellenhalter, シャフトホルダ, 光轴支座, 光轴支架, worm drive clamp, worm drive clip,
   worm drive hose, worm gear clamp, worm gear hose, noise reducer, Getriebeflansch, SK 180E, SK 200E, SK 500E, SK 500P]

# "Cover for gearbox", "bracket, gearbox" and "gearbox cover" are accessories.
accessories:
  [bracket, cover, housing, plate, adapter, adaptor, gasket, seal, spacer, shim, screw, bolt, nut, washer, o-ring, oil,
   grease, label, guard, mount, bearing, belt, pulley, coupling, cable, shaft seal, oil seal,
   Halter, Halterung, Deckel, Gehäuse, Platte, Dichtung, Schraube, Öl, Oel, Fett, Lager, Riemen, Abdeckung, Kupplung,
   カバー, ブラケット, プレート, ケース, ボルト, オイル, グリス, グリース, 軸受, ベアリング, ベルト, 板, 台,
   支架, 盖, 罩, 壳, 座, 油, 润滑油, 润滑脂, 螺钉, 螺栓, 轴承, 皮带, 垫片, 密封]
# Between a reducer and its accessory: "gearbox mounting plate".
places: [mounting, fixing, input, output, motor, end, side, 取付, 固定, 用, 安装, 输出, 输入, 端, 外]
# Between an accessory and its reducer.
belongs_to: [for, of, für, fuer, zum, pour, per]
# After these, the accessory is a trait of the reducer: "gearbox, oil filled".
traits: [filled, lubri, bath, mount, driven, drive, type, version, includ, on, jack, gefüllt, 付, 式, 型]
# A pipe reducer has no gears, unless the text says so.
plumbing: [pipe, hose, tube, fitting, bushing, pressure, NPT, BSP, BSPP, BSPT, DN, concentric, eccentric, nipple, duct]
geared: [gear, worm, speed, shaft, ratio, planet, helical, harmonic, cyclo]

# A part number after or before one of these is another part than the line's own.
mentions:
  before: [replaces, replace, replacing, replacement for, replacement of, supersedes, superseding, successor of,
           successor to, substitute for, substitutes, instead of, in place of, in lieu of, alternative to, alternative for,
           alternate for, equivalent to, equivalent of, equivalent for, equiv. to, similar to, same as, same size as,
           same interface as, same dimensions as, comparable to, corresponds to, compatible with,
           compatible to, interchangeable with, drop-in for, upgrade from, upgraded from, changed from, formerly, previously,
           based on, copy of, clone of, ersetzt, Ersatz für, Ersatz fuer, Nachfolger von, Nachfolger für, anstelle, anstatt,
           statt, ähnlich, baugleich, kompatibel zu, kompatibel mit, Alternative zu, vormals, ehemals, remplace,
           sostituisce, 替代, 代替, 替换, 取代, 兼容, 原型号, 旧型式, 旧型番, 旧品番]
  # Everyday words, which count only right before a part number.
  just_before: [was, not, ex, old, former, like, repl, equiv, equivalent, eq, cf, see, war, alt, wie, nicht, 旧, 原]
  after: [replacement, equivalent, substitute, alternative, compatible, successor, Ersatz, Nachfolger, 相当, 同等, 互換, 代替,
          後継, 置換, 置き換え, 代わり, 替代品, 替换件, 的替代]
  # The line may be the old part or the new one.
  unclear: [replaced by, replaced with, superseded by, ersetzt durch]
