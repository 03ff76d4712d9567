"""What a person must say yes to before it counts. The answers stand in the settings."""

import hashlib
from dataclasses import dataclass, field
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.settings.inputs import Answer, InputSettings


@dataclass
class Question:
    code: str  # the same for as long as the question is
    file: str
    doubt: str  # why it is asked
    effects: list[str] = field(default_factory=list)  # what a yes would do

    @property
    def remedy(self) -> Message:
        return Message(
            "say yes or no on Inputs, or with `yardload answer YARD {code}`", code=self.code
        )

    def answered(self, inputs: InputSettings, answer: Answer) -> InputSettings:
        """The file's name is there only for whoever reads the settings."""
        answers = inputs.answers | {f"{self.file} {self.code}": answer}
        return inputs.model_copy(update={"answers": answers})


class Questions:
    def __init__(self, inputs: InputSettings) -> None:
        self._answers = {key.rpartition(" ")[2]: said for key, said in inputs.answers.items()}
        self._open: dict[tuple[str, str], Question] = {}

    @property
    def open(self) -> list[Question]:
        return list(self._open.values())

    def answer(self, code: str) -> Answer | None:
        return self._answers.get(code)

    def ask(self, question: Question) -> None:
        """A list and the progress beside it each add their effects to one question."""
        if (first := self._open.setdefault((question.file, question.code), question)) != question:
            first.effects += question.effects


def files_in_question(db: DuckDBPyConnection, night: date, inputs: InputSettings) -> list[str]:
    """The files about which that night asked something that nobody has answered since."""
    asked = db.execute(
        "select distinct file, wording ->> '$.remedy.code' as code"
        " from input_problems where run_date = ? and code is not null",
        [night],
    ).fetchall()
    questions = Questions(inputs)
    return sorted({file for file, code in asked if not questions.answer(code)})


def code_of(changes: pl.DataFrame) -> str:
    """Tomorrow's export, which repeats these changes, has the same code."""
    return hashlib.sha256(changes.sort(pl.all()).write_csv().encode()).hexdigest()[:8]
