"""A class list."""

import re
from typing import NamedTuple

from hydrocourse.files.cells import is_blank
from hydrocourse.files.grid import Column
from hydrocourse.files.headings import phrases
from hydrocourse.files.sheets import Fault, FilePath
from hydrocourse.files.table import read_table
from hydrocourse.method.checks import InputError

COLUMNS = {
    "id": phrases(
        "student id|student number|student no|номер зачётной книжки|№ зачётной книжки|зачётная книжка|"
        "зачётка|"
        "номер зачётки|№ зачётки|№ зач. книжки|шифр|шифр студента|id студента|код студента|"
        "номер залікової книжки|№ залікової книжки|залікова книжка|заліковка|номер заліковки|"
        "id number?|индивидуальный номер?|ідентифікаційний номер?|номер студенческого билета?|"
        "№ студенческого билета?|студенческий билет?|номер студенческого?|номер студентського квитка?|"
        "№ студентського квитка?|студентський квиток?|identifier?|идентификатор?|ідентифікатор?|код?|"
        "username?|login?|логин?|логін?|email?|e-mail?|email address?|адрес электронной почты?|"
        "электронная почта?|електронна пошта?|number?|номер?|№?|№ п/п?|№ з/п?"
    ),
    "name": phrases(
        "full name|student name|ФИО|Ф.И.О.|ФИО студента|Ф.И.О. студента|ФИО обучающегося|полное имя|"
        "фамилия, имя, отчество|фамилия, имя, отчество студента|фамилия, имя|фамилия И.О.|фамилия и инициалы|"
        "ПІБ|П.І.Б.|ПІП|ПІБ студента|повне ім'я|прізвище, ім'я, по батькові|прізвище, ім'я та по батькові|"
        "прізвище, ім'я|прізвище та ім'я|прізвище та ініціали|student?|студент?|обучающийся?|здобувач?"
    ),
    "surname": ["last name", "family name", "фамилия", "прізвище"],
    "first name": ["given name", "имя", "ім'я"],
    "patronymic": ["middle name", "отчество", "по батькові"],
}


class Student(NamedTuple):
    """One student. The id is text, so its leading zeros stay."""

    id: str
    name: str


def read_roster(path: FilePath) -> list[Student]:
    """The students in a table with `id` and `name`, in its order."""
    table = read_table(path, COLUMNS, ["id", "name|surname|first name"])
    numbered = Column(table.headings["id"], []).numbers_the_rows
    students: list[Student] = []
    faults: list[Fault] = []
    first_line: dict[str, int] = {}
    for line, cells in table.records:
        student = Student(re.sub(r"^(\d+)[.,]0$", r"\1", cells["id"]), _full_name(cells))
        if not student.name and (is_blank(student.id) or numbered):
            continue
        earlier = first_line.setdefault(student.id.casefold(), line)
        if fault := _fault(student, earlier if earlier < line else None):
            faults.append((line, fault))
        students.append(student)
    table.refuse(faults)
    if not students:
        raise InputError(f"{table.source} lists no students: put one on each row under the header.")
    return students


def _full_name(cells: dict[str, str]) -> str:
    if cells["name"] and cells["surname"] in cells["name"]:
        return cells["name"]
    return " ".join(
        filter(None, (cells["surname"], cells["first name"] or cells["name"], cells["patronymic"]))
    )


def _fault(student: Student, earlier_line: int | None) -> str:
    if is_blank(student.id):
        return f"{student.name!r} has no id: give one, or delete the row."
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+|\d{4}-(0\d|1[012])-[0-3]\d|[=#].*[^\d]|=.*", student.id):
        return f"The id {student.id} was spoilt by the spreadsheet: format the column as text and retype it."
    if earlier_line:
        return f"The id {student.id} is also on line {earlier_line}: give each student a different one."
    return "" if student.name else f"The id {student.id} has no name: give one, or delete the row."
