"""Parts of headers that hint at a column. They serve proposals, and never decide a reading.

Each is a pattern, searched in the header's words in lower case: Plan_makingLT is "plan making lt".
"""

from typing import NamedTuple


class Cue(NamedTuple):
    names: str  # one of these must be there
    confirms: str = "^$"  # this makes it likelier
    denies: str = "^$"  # this makes it something else


FACT = r"\bact(ual)?\b|실적"
DRAWING = r"draw|dwg|\biso|line|도면|도번|라인"
ORDER_LINE = r"order|\bp/?o\b|\bw/?o\b|\bpos\b|position|\bseq|발주|주문|오더|지시|항번"
_NO_PLAN = rf"{FACT}|predict|forecast|예측"
_PAINT = r"paint|coat|도장"
_OTHER_JOB = rf"{_NO_PLAN}|{_PAINT}|install|erect|설치"
_MAKING = r"plan|mak|\bfab|계획|제작"
_SHOP = r"shop|vendor|partner|subcon|\bsub\b|supplier|firm|compan|maker|fabricator|\bco\b|협력|업체"
_WEIGHT = r"weig|\bwg?t\b|mass|\bkgs?\b|\bton(ne)?s?\b|중량|무게"
_OF_ALL = r"total|\ball\b|\bsum\b|총|합계"
_OF_ONE = r"unit|each|\bone\b|piece|단위|개당"
_DAYS = r"\blt\b|\bl t\b|lead|cycle|duration|\bdays\b|기간|공기|일수"
_WELD = r"weld|joint|\bjn?ts?\b|용접|조인트"
_CODE = r"\b(id|no|nr|num|number|code|ref)\b|번호|코드"

CUES = {
    "item_id": Cue(
        r"spool|\bspl\b|piece|mark|\btag\b|part|item|assembl|draw|dwg|\biso|\bid\b"
        r"|스풀|품|부재|관리번호|도면|도번",
        r"spool|\bspl\b|piece|mark|\btag\b|스풀|품번|부재",
        rf"{_WELD}|{_SHOP}|desc|name|\brev|type|품명",
    ),
    "project_id": Cue(r"proj|hull|\bship\b|vessel|\bjob\b|호선|선번|공사", _CODE),
    "package_id": Cue(r"block|\bblk\b|pallet|package|블록|블럭|팔레트", _CODE),
    "revision": Cue(r"\brev|개정"),
    "due_date": Cue(
        r"due|finish|\bend\b|need|\breq|\bros\b|deliver|deadline|target|complet"
        r"|end ?d(ate|t)|\b[ef]d\b|납기|완료|소요|요구|납품|종료|마감|기한|완성",
        rf"{_MAKING}|due|납기",
        rf"{_OTHER_JOB}|creat|issu|releas|start|updat|modif|작성|등록|착수|시작|출도",
    ),
    "need_date": Cue(r"need|install|erect|\bros\b|소요|설치|탑재", denies=_NO_PLAN),
    "material_date": Cue(r"\beta\b|arriv|입고"),
    "start_date": Cue(r"start|begin|\bsd\b|착수|시작", _MAKING, _OTHER_JOB),
    "release_date": Cue(r"releas|issue|\bifc\b|출도|발행|불출"),
    "cycle_days": Cue(_DAYS, _MAKING, _OTHER_JOB),
    "paint_cycle_days": Cue(rf"(?=.*({_PAINT})).*({_DAYS})", "plan|계획", _NO_PLAN),
    "needs_painting": Cue(_PAINT, r"req|need|유무|여부", rf"{_DAYS}|{_SHOP}|date|area|면적"),
    "urgency": Cue(r"urgen|prio|rush|긴급|우선"),
    "material": Cue(r"\bmat|grade|metal|재질|소재"),
    "size": Cue(
        r"size|\bdia|\bnps\b|\bdn\b|\bnb\b|\bnd\b|bore|관경|구경|호칭", denies=r"inch(es)? *$"
    ),
    "schedule": Cue(r"\bsch|스케"),
    "wall_mm": Cue(r"wall|thk|thick|두께"),
    "joint_count": Cue(
        _WELD, r"count|qty|shop|수$|개소", r"field|site|현장|size|dia|\bdi\b|len|\bid\b"
    ),
    "quantity": Cue(r"qty|quant|\b(pcs|ea)\b|pieces|수량|개수", denies=_WELD),
    "total_weight_kg": Cue(rf"(?=.*({_OF_ALL})).*({_WEIGHT})"),
    "unit_weight_kg": Cue(rf"(?=.*({_OF_ONE})).*({_WEIGHT})"),
    "weight_kg": Cue(_WEIGHT, "net", rf"{_OF_ALL}|{_OF_ONE}|/|\bper\b"),
    "length_mm": Cue(r"\blen|\blg\b|길이", denies=_WELD),
    "partner_id": Cue(_SHOP, _CODE, _PAINT),
    "name": Cue(r"name|명$|이름|상호"),
    "email": Cue(r"mail|메일"),
    "family": Cue(r"family|trade|공종|품목군"),
    "capacity_per_day": Cue(
        r"capa|output|rate|(per |/)(day|week|month)|능력|생산|처리량", r"da(y|ily)|일"
    ),
    "weld_id": Cue(_WELD, _CODE, r"welder|용접사|type|size|date|process|count"),
    "report_date": Cue(r"report|as of|date|보고|일자|기준"),
    "stage": Cue(r"stage|stat|step|공정|상태|단계"),
    "percent_done": Cue(r"percent|pct|%|progress|진도|진척|율|률"),
    "inspection_date": Cue(r"insp|test|검사"),
    "passed": Cue(r"pass|result|accept|verdict|합격|판정|결과"),
}
