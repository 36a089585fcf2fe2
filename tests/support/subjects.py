"""A finished run, ready to be told about."""

from core.runs import prepare
from reports.subject import Subject


def subject(document, **job):
    run = prepare(document, **job)
    result = run.execute()
    return Subject(run.model, result.to_dict(), {}, result.draws)
