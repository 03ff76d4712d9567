"""The built-in names of files, columns and values, in English and Korean.

Letter case, spaces and punctuation never matter. Of two headers for one column the earlier wins.
"""


def _lists(**spellings: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(text.split(", ")) for name, text in spellings.items()}


DAYS_OFF = "holidays, holiday, closures, closure, shutdown, shutdowns, 휴무, 휴일, 휴가"
FILE_NAMES = _lists(
    partners="partner, shops, subcontractors, vendors, suppliers, 협력사, 업체",
    capabilities="capability, 제작능력, 제작범위",
    items="item, spools, spool, steel, 스풀, 물량, 품목, 철의장",
    welds="weld, joints, 용접",
    progress="order, orders, status, 실적, 진도, 공정, 진행, 발주",
    quality="inspections, inspection, 품질, 검사",
    calendar=f"달력, {DAYS_OFF}",
    policies="policy, 정책",
    pins="pin, 지정",
    routes="route, 경로, 운송",
    packages="package, blocks, block, pallets, need, needs, 블록, 팔레트, 설치, 소요",
    materials="shortage, shortages, 결품, 미입고, 자재입고, 자재현황, 부족자재",
)
# "Material" alone may as well name a list of items.
NAMES_MATERIALS = (
    r"shortage|결품|미입고|부족.?자재"
    r"|(material|자재).*(status|\beta\b|recei|arriv|deliver|date|입고|현황|부족)"
)

_SHOP = (
    "partner, shop id, shop, partner code, shop code, subcontractor, subcon, making co, "
    "fab sc name, fabricator, vendor, vendor id, vendor code, supplier, 제작협력사, 협력사, "
    "협력사코드, 협력사 ID, 업체코드, 제작업체, 협력업체, 업체"
)
_SHOP_NAME = "partner name, shop name, vendor name, company, 협력사명, 업체명, 상호"

HEADERS = _lists(
    item_id="spool id, spool no, no spool, spool number, spool, piece mark, mark no, item no, "
    "item number, item, part no, 스풀번호, 스풀 No, Spool 번호, 스풀, 품번, 품목번호, 부재번호, "
    "품목",
    project_id="project, project no, project code, hull, hull no, ship, ship no, 호선, 호선번호, "
    "프로젝트, 공사번호",
    partner_id=f"{_SHOP}, {_SHOP_NAME}",
    historical_partner_id="historical partner, actual partner, actual shop, made by, 실적협력사",
    painter_id="painter, painter code, paint shop, painting shop, painting co, paint subcon, "
    "painting subcontractor, 도장협력사, 도장업체, 도장사, 후처리협력사, 후처리업체",
    historical_painter_id="historical painter, actual painter, painted by, 실적도장협력사, "
    "도장실적협력사",
    transit_days="transit, transit time, transport days, 운송일수, 운송기간, 이동일수",
    package_id="package, package no, work package, iwp, pallet, pallet no, pallet id, no pallet, "
    "block, block no, block id, 패키지, 팔레트, 팔레트번호, 파렛트, 파레트, 블록, 블록번호, 블럭",
    surface_m2="surface, surface area, paint area, painting area, 도장면적, 표면적, 면적",
    paint_cycle_days="paint cycle, painting days, paint lead time, painting lead time, "
    "도장기간, 도장리드타임, 도장공기",
    paint_due_date="paint due, painting due, painting due date, paint finish date, 도장납기, "
    "도장납기일, 도장완료 계획일, 도장완료예정일",
    former_id="former no, old id, old no, old item no, old spool no, old mark, previous id, "
    "previous no, previous item no, previous spool no, replaces, supersedes, 변경전품번, 구품번, "
    "이전품번, 기존품번, 변경전 스풀번호, 구스풀번호, former code, old code, previous code, "
    "구코드, 이전코드",
    from_partner_id="from partner, from shop, from, previous shop, 기존협력사",
    order_id="po no, po, po number, purchase order, purchase order no, order no, order number, "
    "발주번호, 주문번호, PO 번호",
    revision="rev, rev no, revision no, spl rev, 리비전, 개정, 개정번호",
    family="product family, 품목군, 제품군, 공종",
    capacity_per_day="daily capacity, capacity day, capacity, capa, 일일생산능력, 일생산능력, "
    "일능력, 일일능력, 생산능력, 능력, weekly capacity, monthly capacity, annual capacity, "
    "yearly capacity, 주간생산능력, 주생산능력, 주간능력, 월간생산능력, 월생산능력, 월간능력, "
    "월능력, 월 capa, 연간생산능력, 연간능력",
    capacity_unit="unit, units, uom, 단위, 능력단위",
    name=f"{_SHOP_NAME}, 이름",
    virtual_share="virtual slots, 가상슬롯, 가상슬롯비율",
    paints="painting, can paint, 도장, 도장가능, 도장여부",
    needs_painting="painting required, painting, 도장필요, 도장여부",
    due_date="due, finish date, planned finish, plan finish, end date, deadline, required date, "
    "delivery date, 제작완료 계획일, 완료 계획일, 완료예정일, 계획 완료, 계획 완료일, 납기, "
    "납기일, 납기일자, "
    "제작계획 완료일, 제작계획 완료",
    start_date="start, planned start, plan start, 제작착수 계획일, 착수 계획일, 착수예정일, "
    "계획 착수, 계획 착수일, 제작착수일, 착수일, "
    "제작계획 착수일, 제작계획 착수",
    release_date="release, released, released on, issue date, W/O일, 출도일, 불출일, 발행일",
    need_date="need, needed, need by, needed by, needed on, ros, ros date, required on site, "
    "install date, installation date, erection date, required date, due date, date, 설치예정일, "
    "소요일, 소요일자, 설치일, 탑재일",
    material_date="material eta, material arrival, material arrival date, material due, "
    "material delivery date, material available, 자재입고예정일, 자재입고일, 자재예정일, 자재납기",
    arrival_date="received on, received date, receipt date, eta, expected date, expected, arrival, "
    "delivery date, promised date, due date, date, 입고일, 입고예정일, 납기, 납기일, 예정일, 일자",
    material_status="status, 자재상태, 입고상태, 입고여부, 상태",
    part="description, component, material code, 품명, 자재명, 자재코드",
    cycle_days="cycle, cycle time, lead time, lead time days, 리드타임, 제작기간, 공기",
    urgency="긴급도, priority, urgent, emergency, 긴급 여부, 긴급구분, 우선순위",
    material="material grade, grade, base metal, mat type, matl, 재질, 재질명, 재료",
    material_group="mat class, material class, 재질그룹, 재질군",
    size="nominal size, nom size, pipe size, nps, dn, dia, diameter, ns, bore, joint size, "
    "jnt size, weld size, od, 구경, 관경, 호칭경, 사이즈, 외경",
    schedule="sch, sched, pipe schedule, 스케줄, 스케쥴",
    wall_mm="wall, wall thickness, thickness, thk, joint thk, 두께",
    joint_count="joints, no of joints, joint qty, weld count, welds, shop welds, Joint 수, "
    "조인트수, 용접수, 용접개소",
    weight_kg="weight, spool weight, spl weight, spool weig, mass, wt, 중량, 무게",
    total_weight_kg="total weight, weight total, total wt, total mass, 총중량, 합계중량, "
    "중량합계, 중량계, 전체중량, 총무게",
    unit_weight_kg="unit weight, weight each, weight per piece, weight per unit, weight ea, "
    "piece weight, unit wt, unit mass, single weight, 단중, 단위중량, 개당중량",
    quantity="qty, pcs, pieces, no of pieces, no off, total qty, 수량, 개수, 제작수량, 총수량",
    weld_type="joint type, weld type code, type of weld, type of joint, jnt type, 용접종류, "
    "용접형태, 용접타입, 용접유형, 이음형식, 이음종류, 조인트종류, 조인트타입, Joint 종류",
    refused="refuse, refusal, 거부, 거절",
    promised_date="promised, promise, promise date, promised on, 납품약속일, 약속일, 약속납기",
    received_quantity="received qty, qty received, quantity received, delivered qty, "
    "qty delivered, shipped qty, qty shipped, pieces shipped, 입고수량, 납품수량, 출하수량",
    email="e-mail, mail, email address, 이메일, 메일, 전자우편",
    language="lang, 언어",
    length_mm="length, spool length, spl cl length, 길이",
    weld_process="welding process, weld processes, 용접법, 용접방법",
    weld_position="welding position, weld positions, 용접자세",
    lot_id="lot, lot no, 로트, 로트번호",
    work="workload, 작업량, 물량",
    weld_id="weld no, weld number, joint no, joint id, 용접번호, 조인트번호, Joint 번호",
    count="qty, quantity, weld count, joint count, 수량, 개수",
    location="weld location, weld loc, weld cat, cat name, shop field, 용접장소, 용접구분",
    report_date="reported, reported on, date, as of, 보고일, 보고일자, 기준일, 일자",
    event_date="done on, actual date, 실적일, 작업일",
    stage="status, spool status, fab status, fabrication status, item status, current status, "
    "단계, 공정, 상태, 진행상태, 제작상태, 진행현황, 제작현황, 진행상황, 현황",
    percent_done="% done, percent complete, % complete, percent, progress, done, 진도율, 진척률, "
    "진행률, 공정률, 진도",
    started="started on, started date, actual start, 착수일, 제작착수일, 착수",
    cut="cut date, cut on, cutting, cutting date, 가공일, 절단일, 가공, 절단",
    fitted="fitted date, fitup, fitup date, 취부일, 조립일, 취부",
    welded="welded date, weld date, date welded, welding, welding date, 용접일, 용접",
    inspected="inspected date, inspection date, inspection, 검사일, 검사",
    shipped="shipped date, ship date, date shipped, shipping date, 제작반출일, 반출일, 출하일, "
    "출고일, 반출, 출하",
    painted="painted date, painted on, date painted, paint date, painting date, 도장일, "
    "도장완료일, 도장반출일, 도장완료",
    remark="remarks, note, notes, comment, comments, reason, 비고, 의견, 메모, 사유, 특이사항",
    cancelled="canceled, cancel date, 취소일",
    inspection_date="inspected, inspected on, date, 검사일, 검사일자",
    passed="pass, result, pass fail, accepted, 합격, 합격여부, 검사결과, 판정, 결과",
    day="date, from day, from, from date, 날짜, 일자, 시작일, holiday date, holiday, 휴일, 공휴일, "
    "휴무일",
    to_day="to, until, to date, 종료일",
    capacity_factor="factor, 가동률, 능력계수",
    min_size="size min, minimum size, 최소구경, 최소관경",
    max_size="size max, maximum size, max dia, 최대구경, 최대관경",
    max_wall_mm="max wall, max thickness, 최대두께",
    max_weight_kg="max weight, 최대중량",
    max_length_mm="max length, 최대길이",
    from_date="from, valid from, 시작일",
    to_date="to, until, valid to, 종료일",
    load_factor="부하계수",
    max_load="최대부하",
    min_share="최소비율",
    max_share="최대비율",
    blocked="배정중지, 차단",
    reason="note, remark, remarks, comment, 사유, 비고, description, holiday name, holiday, "
    "휴일명, 명칭, 내용",
)

WORDS: dict[str, dict[str, tuple[str, ...]]] = {
    "family": _lists(
        spool="spools, pipe, piping, pipe spool, 스풀, 배관, 배관재",
        steel="outfitting, steel outfitting, 철의장, 철의장품",
        paint="painting, painter, coating, 도장, 후처리",
    ),
    "urgency": _lists(
        normal="standard, regular, no, n, x, false, 0, 정상, 보통, 일반",
        quasi_urgent="quasi, semi urgent, 준긴급",
        urgent="emergency, rush, yes, y, o, true, 1, 긴급, 최소",
    ),
    "stage": _lists(
        not_started="waiting, pending, open, new, planned, released, issued, ifc, 미착수, 대기, "
        "예정, 출도, 제작대기",
        started="start, in progress, in fabrication, wip, 착수, 제작착수, 제작중, 진행중",
        cut="cutting, 가공, 절단, 가공완료, 절단완료",
        fitted="fitup, fitted up, 취부, 조립, 취부완료",
        welded="weld, welding, 용접, 용접완료",
        inspected="inspection, 검사, 검사완료",
        shipped="ship, delivered, dispatched, done, complete, completed, finished, 완료, 반출, "
        "제작반출, 출하, 출고, 납품, 반출완료, 출하완료, fabricated, installed, erected, "
        "제작완료, 납품완료, 출고완료, 설치, 설치완료",
        received="at yard, 입고, 입고완료, 야드입고",
        painted="paint done, coated, 도장완료, 도장반출",
        cancelled="canceled, cancel, void, voided, deleted, 취소, 삭제, 폐기",
        on_hold="hold, held, suspended, 보류, 설계보류, 제작보류, 홀드, 중단",
        rework="repair, reopened, 재작업, 재제작, 수정작업",
        refused="refuse, declined, decline, cannot make, 거부, 거절, 반려, 제작불가",
    ),
    "location": _lists(
        shop="s, sw, shop weld, workshop, fabrication, fab, 공장, 공장용접, 제작",
        field="f, fw, ffw, field weld, field fit, site, erection, offshore, 현장, 현장용접, 설치",
    ),
    "joint": _lists(
        welded="bw, butt, butt weld, sw, socket, socket weld, so, sof, slip on, fillet, "
        "fillet weld, let, olet, sob, br, branch, mitre, miter, shop, shop weld, 맞대기, "
        "맞대기용접, 소켓, 소켓용접, 필렛, 분기, 공장용접",
        field="fw, ffw, fbw, fsw, field weld, field fit, field fit weld, site, site weld, 현장, "
        "현장용접",
        unwelded="thd, thr, thrd, thread, threaded, scr, scrd, screwed, npt, bolt, bolted, bj, "
        "flg, flanged, flange joint, gasket, union, mechanical, grooved, 나사, 나사이음, "
        "나사식, 볼트, 볼트체결, 플랜지이음",
    ),
    "supply": _lists(
        received="arrived, delivered, available, in stock, issued, complete, ok, yes, y, 입고, "
        "입고완료, 불출, 불출완료, 완료",
        missing="pending, short, shortage, waiting, open, ordered, on order, in transit, shipped, "
        "backorder, delayed, late, partial, not received, no, n, 미입고, 결품, 부족, 대기, 발주, "
        "입고예정, 입고대기, 부분입고, 지연",
    ),
    "flag": _lists(
        yes="y, true, t, 1, 있음, o, ○, v, ✓, ok, pass, passed, acc, accept, accepted, 예, 유, "
        "가능, 필요, 합격",
        no="n, false, f, 0, none, 없음, ng, fail, failed, rej, reject, rejected, 아니오, 아니요, "
        "무, 불가, 불필요, 불합격",
    ),
}

# By kind and column: a header with such a word, if it is not read, may well change the answer.
TELLING_WORDS = {
    "items": {
        "quantity": r"q'?ty|quantit|menge|anzahl|수량",
        "stage": r"status|\bstate\b|hold\b|cancel|delet|void|상태|현황|보류|취소|삭제",
        "weight_kg": r"weight|\bwt\b|gewicht|중량|단중",
        "joint_count": r"joints|welds|(joint|weld).*(count|qty)|조인트|용접.*수",
        "urgency": r"urgen|priorit|긴급",
        "due_date": r"^(?!.*(paint|도장|actual|실적|material|자재))"
        r".*(\bdue\b|deadline|plan.*(end|finish)|납기|(종료|완료).*(예정|계획)|(예정|계획).*(종료|완료))",
    },
    "welds": {
        "count": r"q'?ty|quantit|수량",
        "weld_type": r"^type$|(weld|joint|jnt).*(type|kind)|종류|형식",
        "location": r"field|site\b|현장",
    },
    "progress": {"weld_id": r"^(joint|weld|jnt)$|(joint|weld|jnt) ?(no|num|id|#)|^조인트$"},
    "partners": {"capacity_unit": r"unit|period|basis|\bper\b|단위|기준$"},
    "calendar": {"capacity_factor": r"hours|work|open|type|근무|가동|구분"},
}

PREDECESSORS = r"predecess|successor|depend|prerequis|preceded|^parent|선행|후행|상위.?품|모품"

# Under a stage, in lower case.
TICKS = (
    "o", "○", "◯", "●", "◎", "ㅇ", "v", "✓", "✔", "√", "☑", "y", "yes", "ok", "true", "done",
    "complete", "completed", "100%", "완", "완료", "예",
)  # fmt: skip
NO_TICKS = ("n", "no", "false", "☐", "□", "0%", "미", "미완", "미완료", "아니오", "아니요")

# In a list of days off, the note beside a day that is worked after all.
WORKED_DAY = (
    r"(?i)overtime|^o/?t$|^work(ing|ed)?$|work(ing)? ?day|make.?up|^open$"
    r"|특근|잔업|근무|출근|^(정상 ?)?(가동|조업)"
)
NOT_SO = (
    r"(?i)\b(no|non|not|off|closed|lieu)\b|cancel"
    r"|없|안 ?함|휴무|대체휴|[비미무]근무|중단|중지|취소|금지"
)

PROCESSES = {"TIG": "GTAW", "MIG": "GMAW", "MAG": "GMAW", "MMA": "SMAW", "STICK": "SMAW"}

# What people and programs write for "nothing". Compared in lower case.
BLANKS = (
    "-", "--", "–", "—", "n/a", "na", "n.a.", "nan", "nat", "null", "none", "nil", "\\n", "tbd",
    "<na>", "(blank)", "없음", "미정", "해당없음",
)  # fmt: skip
# What a list of capabilities writes for "no limit".
ANYTHING = ("*", "all", "any", "no limit", "unlimited", "전체", "제한없음")
