"""What PLM systems, CAD programs and people call the columns. Case, spaces and punctuation do not count."""

import re

# Names are separated by commas. Where a table has several columns for one field, the earlier name wins.
SYNONYMS = {
    "id": (
        "id, line id, position, pos, pos no, position no, position number, pos nr, positionsnummer, find no, "
        "find number, find num, find, find nr, fn, f/n, balloon, line no, line number, line, sort order, sequence, "
        "seq, seq no, index, no, nr, #, lfd nr, repère, 項番, 番号, 照合番号, 位置, 序号, 行号, 位号"
    ),
    "level": (
        "level, bom level, lvl, structure level, depth, indent, stufe, ebene, niveau, レベル, 階層, 层级, 层次, "
        "explosion level, expl level, lev, auflösungsstufe, explosionsstufe, 展開レベル, 展开层, 展开层次"
    ),
    "part": ("part, reducer, gearbox, reducer model, gearbox model, gear unit, getriebe, 減速機, 减速机, 减速器"),
    "mpn": (
        "mpn, manufacturer part number, manufacturer part no, manufacturer part, manufacturer pn, manufacturer number, "
        "manufacturers part number, manufacturer item number, manufacturer mpn, mfr part number, mfr part no, "
        "mfr part, mfr pn, mfr no, mfg part number, mfg part no, mfg part, mfg pn, mfg no, vendor part number, "
        "vendor part no, vendor pn, vendor no, vendor product code, supplier part number, supplier part no, "
        "supplier part, supplier pn, supplier sku, catalog number, catalogue number, catalog no, order code, "
        "order number, model, model number, model no, type designation, herstellerteilenummer, herstellernummer, "
        "hersteller artikelnummer, herstellerbezeichnung, bestellnummer, typenbezeichnung, référence fabricant, "
        "型式, 型番, 形式, メーカー型番, メーカー品番, 型号, 规格型号, 型号规格, 制造商型号, 厂家型号"
    ),
    "item": (
        "item, part number, part no, part num, part nr, part #, pn, ipn, part ipn, component ipn, "
        "internal part number, item number, item no, item #, item id, item code, part code, component number, "
        "material number, article number, article no, product code, product reference, internal reference, "
        "default code, stock code, sku, number, artikelnummer, artikelnr, art nr, teilenummer, teilenr, sachnummer, "
        "sachnr, materialnummer, component no, komponentennummer, komponentennr, "
        "構成品目コード, 组件号, 组件编号, 品番, 部品番号, 品目コード, 物料编码, 物料编号, 物料号, 零件号, 料号, 代号"
    ),
    "description": (
        "description, desc, part description, item description, component description, material description, "
        "object description, name, part name, item name, product name, component name, component full name, "
        "component, components, product, bom lines component, title, nomenclature, designation, désignation, "
        "specification, spec, file name, sw file name, configuration name, bom name, keyed name, "
        "related id aras keyed name, benennung, bezeichnung, "
        "obj desc, objektkurztext, materialkurztext, 対象テキスト, 对象描述, "
        "beschreibung, kurztext, 品名, 名称, 部品名, 部品名称, 仕様, 説明, 描述, 规格, 物料名称, 零件名称"
    ),
    "quantity": (
        "quantity, qty, qty per, quantity per, item qty, bom lines quantity, product qty, menge, anzahl, stück, "
        "comp qty, component quantity, component qty, komponentenmenge, kompon menge, quantité, 数量, 員数, 個数, 用量"
    ),
    "maker": (
        "manufacturer, manufacturer name, mfr, mfr name, mfg, mfg name, brand, hersteller, herstellername, fabrikat, "
        "fabricant, メーカー, メーカ, メーカー名, 製造元, 制造商, 厂家, 生产厂家, 品牌"
    ),
    "joint": ("joint name"),
    "trace.file": ("trace"),
    "trace.torque_constant_nm_a": ("trace kt"),
    "mechanism.kind": ("mechanism"),
    "time_s": ("duration, segment time, zeit, dauer, 時間, 时间"),
    "speed_rpm": ("output speed, drehzahl, abtriebsdrehzahl, 回転数, 出力回転数, 出力回転速度, 转速, 输出转速"),
    "torque_nm": (
        "output torque, load torque, drehmoment, abtriebsdrehmoment, abtriebsmoment, トルク, 出力トルク, 負荷トルク, "
        "扭矩, 转矩, 输出扭矩, 输出转矩"
    ),
    "radial_n": ("radial load, radial force, radialkraft, ラジアル荷重, 径向力, 径向载荷"),
    "axial_n": ("axial load, axial force, axialkraft, アキシャル荷重, 轴向力, 轴向载荷"),
    "thrust_n": ("thrust load, スラスト荷重"),
    "ambient_c": ("ambient temperature, ambient temp, umgebungstemperatur, 周囲温度, 環境温度, 环境温度"),
    "required_life_h": ("life, design life, service life, lebensdauer, 要求寿命, 寿命"),
    "input_speed_rpm": ("antriebsdrehzahl, 入力回転数, 入力回転速度, 输入转速"),
    "shock_torque_nm": ("emergency stop torque, e-stop torque, not-aus-moment, 衝撃トルク, 冲击扭矩"),
    "mounting": ("mounting position, einbaulage, 取付姿勢, 安装姿态"),
}
# SolidWorks and Inventor number the positions under these names. Elsewhere they hold the part number.
POSITION_OR_ITEM = ("item", "itemno", "itemnumber", "item#")
# Numbered columns, as in InvenTree's "Manufacturer 1 MPN", are known by their name without the number.
NUMBERED = ("mpn", "description", "maker")
# SAP's names for the level and the part number. Its item numbers start again in each assembly.
SAP_NAMES = re.compile(
    "expl(osion)?level|(aufloesung|explosion)sstufe|展開レベル|展开层次?|componentn(o|umber)|komponentenn.*"
)

LOAD_WORDS = re.compile(
    r"torq|speed|veloci|force|\bloads?\b|payload|overload|thrust|shock|impact|radial|axial|overhung|inertia|moment"
    r"|ambient|\btemp\b|temperat|humid|\bduty\b|brake|backlash|\bbolts?\b|\bbore\b|mounting|orientation|attitude"
    r"|\btrace\b|mechanism|\bpeak\b|\brpm\b|\bstarts\b|hoist|service factor|safety factor|\bpower\b|accel"
    r"|drehzahl|kraft|\blast\b(?! \w)|belastung|leistung|brems|einbau|stoss|couple|vitesse|coppia"
    r"|トルク|回転|荷重|負荷|温度|湿度|衝撃|取付|ブレ|扭矩|转矩|力矩|转速|载荷|负载|冲击|功率|制动|安装|向力"
)
# Bookkeeping that is never a load, though it may hold numbers or have a unit.
CLERICAL_WORDS = re.compile(
    r"\b(?:price|pricing|cost|costs|total|currency|amount|lead|stock|available|order|ordered|rev|revision|version"
    r"|generation|state|status|date|created|modified|updated|owner|author|material|finish|colou?r|weight|mass|volume"
    r"|density|supplier|vendor|manufacturer|mfr|mfg|maker|brand|category|classification|lifecycle|phase|source"
    r"|reference|references|designator|drawing|sheet|page|project|location|bin|parent|assembly|uom|units?|qty|quantity"
    r"|notes?|remarks?|comments?|link|url|pk|id|guid|code|number|route|operation|scrap|overage|attrition|optional"
    r"|consumable|inherited|validated|checksum|step|segment|used|eco|ecn)\b"
    r"|preis|kosten|gewicht|werkstoff|hersteller|lieferant|einheit|bemerkung|kommentar|datum|zeichnung|lager"
    r"|備考|単位|単価|材質|重量|質量|メーカ|备注|单位|单价|材料|供应商|制造商|版本"
)
TOTAL_WORDS = re.compile(r"(?:grand |sub)?totals?:?|sum:?|summe:?|gesamt:?|合計|合计|总计|小計", re.IGNORECASE)
