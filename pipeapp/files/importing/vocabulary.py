"""The words that people put in tables, in English, Spanish, Portuguese, French, German and Chinese.

In a list of names, the plainest comes first. It wins where a table has two columns for one field.
"""

from pipeapp.core.model.written.words import word_set

NAMES = {
    "id": "order, id, batch, nomination, tender, parcel, reference, ref, movement, ticket, lot, name, "
    "auftrag, auftrags, bestellung, bestell, "
    "charge, partie, nominierung, commande, ordre, pedido, orden, ordem, partida, lote, batelada, "
    "nominacion, nominacao, folio, 批次, 订单, 訂單, 批号, 单号, заказ, партия",
    "product": "product, grade, product grade, material, commodity, fuel, prod, crude type, produkt, sorte, ware, "
    "artikel, article, articulo, "
    "kraftstoff, produit, carburant, producto, combustible, produto, combustivel, 油品, 产品, 品种, 油种, 品名, "
    "產品, продукт",
    "source": "source, origin, from, receipt, injection, supply, supplied from, entry, src, refinery, quelle, "
    "herkunft, ursprung, einspeisung, von, origine, provenance, depart, origen, procedencia, desde, origem, de, "
    "首站, 起点, 来源, 发站, 始发站, 注入站, 发货地, "
    "发油站, 起始站, 始发地, 起點, abgangsort, источник, start",
    "destination": "destination, depot, to, dest, terminal, deliver to, ship to, delivery, delivery depot, offtake, "
    "station, location, site, ziel, lieferort, "
    "bestimmungsort, tanklager, empfangsort, nach, livraison, arrivee, vers, destino, "
    "deposito, entrega, estacion, estacao, planta, base, para, hasta, a, 分输站, 目的地, 终点, 到站, 油库, 末站, "
    "目的站, 收货地, 收油站, 交货地点, zielort, destinataire, destinatario, 站场, назначение, end",
    "volume": "volume, qty, quantity, vol, size, amount, net volume, nominated, nomination, demand, batch size, menge, "
    "volumen, quantite, qte, cantidad, quantidade, qtd, qtde, 体积, 数量, 输量, 计划量, 批量, 油量, 需求量, объем, "
    "數量, total, units",
    "rate": "rate, flow, flow rate, throughput, caudal, tasa, vazao, debit, durchsatz, durchfluss, 流量",
    "earliest": "earliest, not before, no earlier than, window start, window from, window open, window opens, "
    "earliest start, start, deliver from, deliver after, early, open, opens, begin, from, fruhestens, fruhester, "
    "fruhestes, beginn, anfang, von, ab, au plus tot, debut, du, desde, inicio, inicial, no antes de, mas temprana, "
    "temprana, comienzo, mais cedo, nao antes de, a partir de, de, minima, 最早, 开始, 起始",
    "latest": "latest, due, deadline, not after, no later than, not later than, window end, window to, window close, "
    "window closes, latest finish, due by, deliver by, required by, needed by, need by, required, by, until, end, "
    "stop, finish, late, close, closes, to, "
    "spatestens, spatester, spatestes, fallig, falligkeit, frist, termin, ende, bis, "
    "au plus tard, echeance, limite, butoir, delai, fin, au, jusqu au, hasta, vencimiento, plazo, a mas tardar, "
    "no despues de, nao depois de, maxima, "
    "mas tardia, tardia, final, prazo, vencimento, mais tarde, ate, fim, termino, a, 最晚, 最迟, 截止, 结束, 期限, "
    "到期, 交期, срок",
    "ready": "ready, available, available from, ready from, ready at, release, availability, bereit, bereit ab, "
    "verfugbar, verfugbar ab, disponible, disponibilite, pret, listo, disponibilidad, disponivel, pronto, 就绪, 可用",
    "day": "date, day, date time, datetime, delivery, arrival, fecha, dia, fecha hora, data, data hora, datum, tag, "
    "jour, 日期, 日, time, 时间",
    "period": "period, window, slot, month, week, week commencing, week beginning, week starting, week ending, "
    "week of, wc, we, wk, dates, time, periodo, ventana, janela, mes, semana, periode, fenetre, creneau, mois, "
    "semaine, zeitraum, zeitfenster, monat, woche, kw, kalenderwoche, 月份, 月, 周, 周次, 期间, 窗口, "
    "时段, hours, horario, horaire, uhrzeit",
    "year": "year, ano, annee, jahr, 年, 年份",
    "duration": "duration, window length, window, days, number of days, duracion, dias, duracao, duree, jours, dauer, "
    "tage, 天数, 时长, hours, horas, heures, stunden",
    "weight": "weight, priority weight, penalty weight, weighting, importance, gewichtung, ponderation, ponderacion, "
    "ponderacao, 权重",
    "shipper": "shipper, customer, client, owner, consignee, company, account, kunde, verlader, versender, chargeur, "
    "expediteur, cliente, cargador, remitente, carregador, 客户, 托运人, 货主, 发货方",
    "unit": "unit, units, uom, unit of measure, volume unit, einheit, mengeneinheit, me, unite, unidad, unidade, um, "
    "unidad de medida, unidade de medida, unite de mesure, 单位, 计量单位, und, unid, udm, "
    "base unit, base unit of measure, sales unit, order unit, quantity unit, qty unit, basismengeneinheit",
    "zone": "time zone, zone, tz, zeitzone, fuseau, fuseau horaire, zona horaria, huso, fuso, fuso horario, 时区",
    "status": "status, state, cancelled, canceled, deleted, void, active, zustand, storniert, storno, statut, etat, "
    "annule, estado, estatus, situacion, situacao, cancelado, anulado, 状态, 取消",
    "density": "density, dichte, densite, masse volumique, densidad, densidade, 密度",
    "lot": "lot size, lot, batch size, parcel size, losgrosse, taille de lot, tamano de lote, tamanho do lote, 批量",
    "lots": "lots, batches, parcels, number of lots, number of batches, no of batches, no of lots, count, lotes, "
    "anzahl, 批数",
    "proposed": "proposed, propuesto, proposto, propose, vorgeschlagen, 建议",
    "segregated": "segregated, segregado, segregue, getrennt, 隔离",
    # Tanks and forecasts.
    "depot": "depot, station, terminal, location, site, destination, tank farm, plant, tanklager, lager, standort, "
    "deposito, estacion, estacao, planta, base, destino, local, 油库, 站场, 站, 分输站, 库",
    "tank": "tank, tanque, bac, reservoir, cuve, 罐, 罐号, 储罐",
    "capacity": "safe fill, max operating, maximum operating, max, maximum, capacity, max stock, maximum stock, "
    "max capacity, tank size, size, tank volume, shell capacity, kapazitat, fassungsvermogen, max bestand, capacite, "
    "capacidad, maximo, capacidade, 容量, 罐容, 库容, 最大库存, safe fill capacity, max fill, high limit, tank top, "
    "max inventory, maximum capacity, capacidad maxima, capacidad operativa, capacidade maxima, tancagem, "
    "capacite maximale, stock maximum, stock maxi, stock maximo, estoque maximo, tankkapazitat, maximalbestand, "
    "hochstbestand, 安全容量",
    "working": "working capacity, usable capacity, capacidad util, capacidade util, capacite utile, nutzvolumen",
    "minimum": "minimum, min, safety, safety stock, min stock, minimum stock, min operating, minimum operating, heel, "
    "dead stock, bottoms, low, mindestbestand, min bestand, stock minimum, stock mini, stock de securite, minimo, "
    "stock minimo, inventario minimo, existencia minima, estoque minimo, lastro, 最低库存, 安全库存, 最小库存, 下限, "
    "min heel, low limit, min inventory, minimum inventory, unpumpable, tank bottom, tank bottoms, reserve, fondaje, "
    "inventario de seguridad, stock de seguridad, estoque de seguranca, stock minimal, sicherheitsbestand, "
    "minimalbestand",
    "stock": "stock, stocks, inventory, on hand, stock on hand, opening, bestand, fullstand, "
    "anfangsbestand, niveau, existencias, existencia, inventario, nivel, estoque, 库存, 库存量, 存量, "
    "istbestand, 现有库存, 期初库存, nsv, volume, quantity, qty, gsv, gauge, dip, level, fill, full",
    "ullage": "ullage, room, free space, freiraum, creux, vacio, espaco livre, 空容",
    "draw": "draw, draws, demand, forecast, consumption, offtake, sales, liftings, usage, withdrawal, bedarf, "
    "verbrauch, absatz, entnahme, prognose, demande, consommation, prevision, ventes, sorties, demanda, consumo, "
    "pronostico, ventas, previsao, vendas, retirada, 需求, 需求量, 消耗, 消耗量, 销量, 出库量, 预测, "
    "rack sales, outflow, throughput, burn, salida, salidas, saida, saidas, abgang, rate",
    "production": "production, output, produktion, produccion, producao, 产量",
    "closing": "closing, closing stock, end stock, target, target stock, endbestand, stock final, inventario final, "
    "estoque final, 期末库存",
    "feeds-line": "feeds line, feeds the line, feeds",
    # The line and its line fill.
    "station": "station, to, downstream, node, name, location, site, depot, terminal, end, nach, bis, standort, vers, "
    "estacion, hasta, destino, estacao, para, a, destination, aval, 站场, 站, 站名, 终点, 终点站, 下游",
    "from": "from, fed from, fed by, upstream, previous, parent, start, origin, von, depuis, amont, origine, desde, "
    "origen, origem, de, 起点, 起点站, 上游",
    "segment": "segment, section, leg, pipe, abschnitt, strecke, troncon, tramo, segmento, trecho, 管段",
    "role": "role, type, kind, function, rolle, typ, funktion, fonction, rol, tipo, funcion, funcao, 类型, 功能",
    "holds": "volume, line fill, fill, capacity, vol, holds, volumen, inhalt, contenance, capacite, capacidad, "
    "capacidade, leitungsvolumen, leitungsinhalt, 管容, 体积, 容积",
    "cumulative": "cumulative volume, cum volume, cumulative, cumulative line fill, volume from source, "
    "volume from origin, line fill from origin, line fill from source, "
    "volumen acumulado, volume acumulado, volume cumule, kumuliertes volumen, 累计管容",
    "length": "length, lange, longueur, longitud, comprimento, extensao, 长度, 管长",
    "distance": "distance, post, milepost, mp, chainage, kp, pk, position, distance from source, cumulative distance, "
    "entfernung, distancia, 里程, km, miles",
    "bore": "inside diameter, internal diameter, inner diameter, bore, id, innendurchmesser, diametre interieur, "
    "diametro interior, diametro interno, 内径",
    "diameter": "outside diameter, outer diameter, od, diameter, aussendurchmesser, "
    "durchmesser, diametre, diametre exterieur, diametro, diametro exterior, diametro externo, 外径, 管径",
    "wall": "wall, wall thickness, thickness, wt, wanddicke, wandstarke, epaisseur, espesor, espessura, 壁厚",
    "max-rate": "max rate, maximum rate, max flow, maximum flow, max flow rate, maximum flow rate, rate, flow, max, "
    "max durchsatz, debit max, debit maximal, caudal maximo, vazao maxima, 最大流量",
    "min-rate": "min rate, minimum rate, min flow, minimum flow, min flow rate, minimum flow rate, min, "
    "min durchsatz, debit min, debit minimal, caudal minimo, vazao minima, 最小流量",
    "min-batch": "min batch, minimum batch, smallest batch, mindestcharge, lot minimum, lote minimo, 最小批量",
    "station-max-rate": "station max rate, station maximum rate, max delivery rate, max receipt rate, max pump rate",
    "station-min-rate": "station min rate, station minimum rate, min delivery rate, min receipt rate, min pump rate",
    "margin": "margin, cut margin, marge, margen, margem",
    "in-line": "in line, volume in line, in pipe, volume in pipe",
    "mix": "mix, part, mixed part, mezcla, mistura, melange, mischung",
    "order-volume": "order volume, whole order, total volume, batch size",
    "position": "position, head, tail, front, head position, tail position, from, to, start, end, post, kp, "
    "posicion, posicao, 位置, km, pk, milepost, mp, chainage, distance from source, distance from origin",
    "gauged": "as of, as at, timestamp, gauged, gauge, reading, measured, dip, stock, inventory, stichtag, stand",
}

# Words that a heading may have beside its name, as in "Order No." and "Latest delivery date".
FILLERS = word_set("of the in de del du des da do der la le d l en em im")
_CODES = word_set("id no nr n num number code cd name ref numero nummer codigo nombre nome nom 编号 名称 号")
DELIVERY = word_set(
    "delivery deliveries deliver arrival arrives arrive discharge unloading descarga "
    "entrega llegada chegada recepcion recebimento livraison reception liefer lieferung anlieferung 收油 "
    "交付 交货 到货 到达"
)
TIME_OF_DAY = word_set("time hora horario heure zeit uhrzeit 时间 時間 时刻 hhmm")
_DATES = word_set(
    "date dt datetime day fecha data datum termin 日期 window ventana janela fenetre fenster requested required "
    "effective estimated est"
)
_TIMES = _DATES | DELIVERY | TIME_OF_DAY | word_set("hour hours h period local hrs")
_LENGTHS = word_set("km kilometre kilometer kilometres kilometers m mi mile miles ft feet mm cm inch inches")
_ASKED_FOR = word_set(
    "nominated nom sched requested planned ordered solicitado solicitada programado programada nominado nominada "
    "pedida demande demandee commande commandee prevu prevue soll plan 计划 需求"
)
PADDING = {
    "text": _CODES,
    "id": _CODES | word_set("sales purchase"),
    "product": _CODES | word_set("type tipo bezeichnung"),
    "station": _CODES
    | word_set("station point location loc terminal depot planta base local punto ponto lieu ort stelle 站 点"),
    "volume": DELIVERY | _ASKED_FOR | word_set("order batch total net auftrags bestell pedido"),
    "level": word_set(
        "tank level volume current actual total storage opening initial inicial atual actuel aktueller 当前 net "
        "physical book at on as"
    ),
    "rate": word_set("average avg mean nominated forecast expected rate volume media promedio moyenne prevista 预测"),
    "pipe": word_set("segment pipe line section pipeline tramo trecho troncon duto ducto to next") | _LENGTHS,
    "time": _TIMES,
    "period": DELIVERY | _CODES | word_set("nomination shipping time cycle referencia"),
    "status": DELIVERY | word_set("order line batch nomination tank pedido lote commande auftrags 订单"),
}
# A heading with one of these words is about another time than the delivery.
OTHER_TIMES = word_set(
    "origin source leaves departs "
    "pumping pump pumped injection injected loading lift lifting dispatch despacho departure receipt bombeo "
    "bombeio bombeamento inyeccion injecao pompage expedition pumpen verpumpung einspeisung "
    "注入 输送 发油 泵送"
)
# These may be in the brackets of a time's heading, and are not zones.
ABOUT_A_TIME = word_set("optional inclusive exclusive estimated actual target preferred utc days weeks periods min max")
RECORD_TIMES = word_set(
    "created entered updated modified changed printed issued submitted received order ordered invoice creado criado "
    "cree erstellt pedido commande bestell auftrags 创建 下单"
)
# A volume with one of these words may be meant to take the place of the plain one.
REVISED = word_set("revised confirmed allocated approved accepted updated new final scheduled remaining open")
# Words that are glued to others in German and Chinese.
GLUED = (
    "liefer(?!ung)|auftrags|bestell(?!ung)|uhrzeit|(?<=[a-z]{3})"
    "(?:date|time|datum|zeit|termin|nummer|menge|status|bezeichnung)\\b|"
    "计划(?=[输数])|需求(?=数)|時間|"
    "日期|时间|时刻|交付|交货|到货|到达|编号|名称|当前|注入(?!站)|输送|发油|泵送|创建|下单|状态|(?<=订单|批次)号|预测"
)

CANCELLED = word_set(
    "delete removed "
    "cancelled canceled cancel cancellation cxl cxld cnl void voided deleted withdrawn rejected declined inactive "
    "cancelado cancelada anulado anulada rechazado rejeitado annule annulee supprime rejete storniert storno "
    "annulliert geloscht abgelehnt abgesagt 取消 已取消 作废 已作废 撤销 已撤销"
)
# A row with one of these, in any column, is asked about.
DOUBTFUL = (
    r"^(?:hold|held|draft)$|\b(?:on hold|tentative|suspended|postponed|deferred|superseded|duplicate|"
    r"do not (?:ship|pump|deliver|schedule|load)|not (?:needed|required|confirmed)|moved to|rescheduled|"
    r"suspendid[oa]|suspens[oa]|aplazad[oa]|adiad[oa]|en espera|em espera|suspendue?|reportee?|en attente|"
    r"gesperrt|verschoben|zuruckgestellt)\b|暂停|暂缓|推迟"
)
# Under a heading with one of these, a row is asked about if it says no.
KEEPING = word_set("include included approved confirmed accepted valid active inservice incluir aktiv gultig 有效")
# Under a heading with one of these, a row is asked about unless it is blank or says no.
STOPPING = r"cancel|\bdelet|\breject|\bexclu|\bblocked|\bon hold|^hold$|losch|storn|取消|删除|作废"
STATUS_WORDS = word_set("status stat sts statut etat estado estatus situacion situacao 状态")
LIVE = word_set(
    "open firm confirmed approved accepted active new scheduled planned nominated released booked ok valid revised "
    "changed updated inservice abierto abierta confirmado confirmada aprobado aprobada activo vigente programado nuevo "
    "firme aberto aberta aprovado ativo novo ouvert ouverte confirme confirmee valide actif ferme planifie offen "
    "bestatigt freigegeben aktiv neu geplant fest 有效 正常 确认 已确认 已批准 新建"
)
YES = word_set("yes y true 1 x si sim oui ja wahr vrai verdadero verdadeiro 是 ✓")
NO = word_set("no n false 0 nao non nein falsch faux falso 否")
TOTALS = (
    r"\b(?:(?:sub|grand)?totals?|totale|totaux|totais|sum|summe|gesamt|somme|suma|soma|итого|всего)\b|合计|总计|小计"
)
# Parts of the names of products, for a table that has a column for each.
FUELS = (
    r"diesel|gas[oó]|petrol|\bjet|kero|quero|avgas|avtur|naph?t|nafta|crude|crudo|\boil\b|fuel|ulsd|ulsg|bob\b|\bulp\b|"
    r"unleaded|premium|regular|super|\bron\b|\blpg\b|\bglp\b|propan|butan|ethanol|etanol|essence|gazole|fioul|benzin|"
    r"heizol|mogas|\bqav\b|\bago\b|\bpms\b|\bdpk\b|turbosina|magna|\b[eb]\d\d?\b|[柴汽煤原]油|航煤"
)
NOT_PRODUCTS = word_set(
    "actual year "
    "priority price cost value tariff tolerance rank no number line row item prioridad prioridade priorite prioritat "
    "precio preco prix preis average avg balance temperature 序号 价格 优先级"
)
# A heading with one of these is not over a volume, whatever else it says.
NOT_AMOUNTS = word_set("days cover dias jours tage pressure elevation height temp api gravity water")
AVERAGES = r"^(?:average|avg|mean|promedio|media|moyenne|mittelwert|durchschnitt|平均)$"
ROLES = {
    "source": "source origin refinery injection inlet supply receipt quelle raffinerie origine origen refineria "
    "origem refinaria 首站 注入站",
    "destination": "destination depot terminal delivery offtake outlet airport ziel tanklager livraison destino "
    "deposito entrega 分输站 末站 油库",
    "both": "both dual beides ambos lesdeux",
    "intermediate": "intermediate junction booster pump pumpstation pumpingstation valve none abzweig pumpe "
    "intermediaire intermedia intermediaria bombeo rebombeo 泵站 中间站",
}
